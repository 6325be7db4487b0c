#pragma once

#include <optional>
#include <string_view>
#include <vector>

namespace bluecap {

std::string_view trim(std::string_view text);

/// Takes the next line off `text`, without its end.
std::string_view take_line(std::string_view& text);

/// Splits a line at semicolons, tabs, commas or spaces, whichever it uses, and takes off quotes. A comma
/// between digits is a decimal comma if anything else separates the fields. Empty fields at the end go.
void split_fields(std::string_view line, std::vector<std::string_view>& fields);

/// Reads a number whatever the locale: with a decimal point or comma, a plus or a typographic minus, or
/// Fortran's D for E. NaN and infinity are numbers here.
std::optional<double> parse_number(std::string_view field);

}  // namespace bluecap
