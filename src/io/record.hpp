#pragma once

#include <cstdint>
#include <string>
#include <utility>
#include <variant>
#include <vector>

namespace bluecap {

/// A parameter or a figure. std::monostate is one that is not set, or does not apply.
using Value = std::variant<std::monostate, bool, std::int64_t, double, std::string>;

/// Named values in order: HDF5 attributes, a JSON object, or a row of a table.
using Record = std::vector<std::pair<std::string, Value>>;

}  // namespace bluecap
