#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace bluecap {

std::string_view trim(std::string_view text);

/// Takes the next line off `text`, without its end.
std::string_view take_line(std::string_view& text);

using Fields = std::vector<std::string_view>;

/// Without blanks and quotes round it.
std::string_view unquote(std::string_view field);

/// Splits a line at each separator outside quotes, and unquotes the fields. A space stands for any run of
/// blanks.
void split_fields(std::string_view line, char separator, Fields& fields);

/// In lower case, as far as it is ASCII.
std::string lower_case(std::string_view text);

}  // namespace bluecap
