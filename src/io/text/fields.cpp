#include "io/text/fields.hpp"

#include <algorithm>

namespace bluecap {
namespace {

bool is_blank(char c) { return c == ' ' || c == '\t' || c == '\f' || c == '\v' || c == '\n'; }

}  // namespace

std::string_view trim(std::string_view text) {
  while (!text.empty() && is_blank(text.front())) text.remove_prefix(1);
  while (!text.empty() && is_blank(text.back())) text.remove_suffix(1);
  return text;
}

std::string_view take_line(std::string_view& text) {
  const std::string_view line = text.substr(0, text.find('\n'));
  text.remove_prefix(std::min(line.size() + 1, text.size()));
  return line;
}

std::string_view unquote(std::string_view field) {
  field = trim(field);
  for (const char quote : {'"', '\''}) {
    if (field.size() >= 2 && field.front() == quote && field.back() == quote)
      return trim(field.substr(1, field.size() - 2));
  }
  return field;
}

void split_fields(std::string_view line, char separator, Fields& fields) {
  fields.clear();
  bool quoted = false;
  bool opens_field = true;  // a quote elsewhere is a letter, as in 5" nail
  std::size_t start = 0;
  for (std::size_t i = 0; i <= line.size(); ++i) {
    if (i < line.size()) {
      const char c = line[i];
      if (c == '"' && (quoted || opens_field || line[i - 1] == '"')) quoted = !quoted;
      opens_field = opens_field && is_blank(c);
      if (quoted || !(separator == ' ' ? is_blank(c) : c == separator)) continue;
    }
    if (separator != ' ' || i > start) fields.push_back(unquote(line.substr(start, i - start)));
    start = i + 1;
    opens_field = true;
  }
}

std::string lower_case(std::string_view text) {
  std::string lower(text);
  for (char& c : lower) c = c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c;
  return lower;
}

}  // namespace bluecap
