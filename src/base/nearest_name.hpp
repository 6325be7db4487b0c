#pragma once

#include <span>
#include <string>

namespace bluecap {

/// The name that the fewest edits make of `word`. There must be one.
const std::string& nearest_name(std::string_view word, std::span<const std::string> names);

}  // namespace bluecap
