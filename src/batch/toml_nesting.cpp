#include "batch/toml_nesting.hpp"

#include <algorithm>
#include <vector>

#include "base/nesting.hpp"

namespace bluecap {
namespace {

/// The place of the last character of the string that starts at `first`.
std::size_t end_of_string(std::string_view text, std::size_t first) {
  const char quote = text[first];
  const std::string mark(text.substr(first).starts_with(std::string(3, quote)) ? 3 : 1, quote);
  for (std::size_t i = first + mark.size(); i < text.size(); ++i) {
    if (text.substr(i).starts_with(mark))  // the last one or two letters of a long string may be quotes too
      return mark.size() == 1 ? i : std::min(text.find_first_not_of(quote, i), text.size()) - 1;
    if (quote == '"' && text[i] == '\\') ++i;
  }
  return text.size();
}

}  // namespace

void check_toml_nesting(std::string_view text, const std::string& source) {
  std::vector<int> open{0};  // the depth just within each open bracket
  int depth = 0;
  for (std::size_t i = 0; i < text.size(); ++i) {
    const char c = text[i];
    if (c == '"' || c == '\'') i = end_of_string(text, i);
    if (c == '#') i = std::min(text.find('\n', i), text.size()) - 1;
    if (c == '.') ++depth;
    if (c == '[' || c == '{') open.push_back(++depth);
    if ((c == ']' || c == '}') && open.size() > 1) open.pop_back();
    if (c == ',' || c == '\n') depth = open.back();
    if (depth <= limits::nesting_levels) continue;
    throw limits::nested_too_deeply(
        fmt::format("{}, line {}", source, std::ranges::count(text.substr(0, i), '\n') + 1),
        "tables and lists");
  }
}

}  // namespace bluecap
