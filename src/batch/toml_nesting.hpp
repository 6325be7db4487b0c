#pragma once

#include <string>
#include <string_view>

namespace bluecap {

/// Throws an InputError that names `source` if tables and lists are nested past the limit. toml++ does not
/// count the tables of a dotted key, and recurses through them.
void check_toml_nesting(std::string_view text, const std::string& source);

}  // namespace bluecap
