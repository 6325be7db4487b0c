#include "io/text/fields.hpp"

#include <algorithm>
#include <charconv>
#include <string>

namespace bluecap {
namespace {

bool is_blank(char c) { return c == ' ' || c == '\t' || c == '\f' || c == '\v'; }
bool is_digit(char c) { return c >= '0' && c <= '9'; }

/// A space stands for any run of blanks.
char separator_of(std::string_view line) {
  bool quoted = false;
  bool comma = false;
  bool separating_comma = false;
  bool blank = false;
  bool point = false;
  for (std::size_t i = 0; i < line.size(); ++i) {
    if (line[i] == '"') quoted = !quoted;
    if (quoted) continue;
    if (line[i] == ';' || line[i] == '|') return line[i];
    blank |= is_blank(line[i]);
    point |= line[i] == '.';
    if (line[i] != ',') continue;
    comma = true;
    separating_comma |= i == 0 || i + 1 == line.size() || !is_digit(line[i - 1]) || !is_digit(line[i + 1]);
  }
  return comma && (separating_comma || point || !blank) ? ',' : ' ';
}

std::string_view unquote(std::string_view field) {
  field = trim(field);
  for (const char quote : {'"', '\''}) {
    if (field.size() >= 2 && field.front() == quote && field.back() == quote)
      return trim(field.substr(1, field.size() - 2));
  }
  return field;
}

std::optional<double> parse_plain(std::string_view text) {
  double value = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  if (error != std::errc() || end != text.data() + text.size()) return {};
  return value;
}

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

void split_fields(std::string_view line, std::vector<std::string_view>& fields) {
  line = trim(line);
  // A spreadsheet that took the line for one cell quotes all of it.
  if (std::ranges::count(line, '"') == 2 && !parse_number(unquote(line))) line = unquote(line);
  const char separator = separator_of(line);
  fields.clear();
  bool quoted = false;
  std::size_t start = 0;
  for (std::size_t i = 0; i <= line.size(); ++i) {
    if (i < line.size() && line[i] == '"') quoted = !quoted;
    if (i < line.size() && (quoted || !(separator == ' ' ? is_blank(line[i]) : line[i] == separator)))
      continue;
    if (separator != ' ' || i > start) fields.push_back(unquote(line.substr(start, i - start)));
    start = i + 1;
  }
  while (!fields.empty() && fields.back().empty()) fields.pop_back();
}

std::optional<double> parse_number(std::string_view field) {
  if (const auto value = parse_plain(field)) return value;
  constexpr std::string_view minus = "\xE2\x88\x92";
  std::string text(field.starts_with('+') ? field.substr(1) : field);
  for (std::size_t at = 0; (at = text.find(minus, at)) != std::string::npos;)
    text.replace(at, minus.size(), "-");
  std::ranges::replace(text, ',', '.');
  std::ranges::replace_if(
      text, [](char c) { return c == 'D' || c == 'd'; }, 'e');
  return parse_plain(text);
}

}  // namespace bluecap
