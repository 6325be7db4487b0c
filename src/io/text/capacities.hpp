#pragma once

#include <cstdint>
#include <string>
#include <vector>

namespace bluecap {

/// Reads whole numbers from 0 up: a column of a table, or a plain list on any number of lines, perhaps after
/// a count that equals `sites`. Throws an InputError that names `source`.
std::vector<std::int64_t> parse_capacities(std::string bytes, const std::string& source, std::int64_t sites);

}  // namespace bluecap
