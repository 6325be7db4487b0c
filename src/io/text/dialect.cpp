#include "io/text/dialect.hpp"

#include <algorithm>
#include <set>

#include "io/text/numbers.hpp"

namespace bluecap {
namespace {

bool has_digit(std::string_view text) { return text.find_first_of("0123456789") != std::string_view::npos; }

bool has_comma_between_digits(std::string_view line) {
  for (std::size_t i = 1; i + 1 < line.size(); ++i) {
    if (line[i] == ',' && has_digit(line.substr(i - 1, 1)) && has_digit(line.substr(i + 1, 1))) return true;
  }
  return false;
}

/// What one separator makes of the lines.
struct Reading {
  std::size_t numbers = 0;
  std::size_t split_lines = 0;       ///< Those with several fields, of which one is a number.
  std::size_t lines_of_numbers = 0;  ///< Those with several numbers.
  std::size_t glued = 0;             ///< Fields that are numbers with another separator among them.
  std::set<std::size_t> widths;      ///< Of the lines with several numbers.

  Reading(std::span<const std::string_view> lines, char separator) {
    Fields fields;
    for (const std::string_view line : lines) {
      split_fields(line, separator, fields);
      std::size_t own = 0;
      for (const std::string_view field : fields) {
        const bool number =
            parse_number(field) && (separator != '\t' || field.find(' ') == std::string_view::npos);
        own += number ? 1 : 0;
        glued += !number && has_digit(field) &&
                         field.find_first_not_of("0123456789.eE+-, \t") == std::string_view::npos &&
                         field.find_first_of(", \t") != std::string_view::npos
                     ? 1
                     : 0;
      }
      numbers += own;
      split_lines += own > 0 && fields.size() > 1 ? 1 : 0;
      lines_of_numbers += own > 1 ? 1 : 0;
      if (own > 1) widths.insert(fields.size());
    }
  }
};

/// A # may be part of a name, so it ends the line only after a number.
std::string_view likely_data(std::string_view line) {
  const std::string_view before = before_comment(line);
  const std::size_t last = before.find_last_not_of(" \t,;");
  return last != std::string_view::npos && has_digit(before.substr(last, 1)) ? before : line;
}

char separator_of(std::span<const std::string_view> lines) {
  const Reading by_blanks(lines, ' ');
  const Reading by_commas(lines, ',');
  for (const char separator : {'\t', ';', '|'}) {
    const Reading reading(lines, separator);
    if (reading.split_lines == 0 ||
        2 * reading.split_lines < std::max(by_blanks.lines_of_numbers, by_commas.lines_of_numbers) ||
        reading.glued >= reading.split_lines)
      continue;
    // Tabs may also be typed among spaces, or doubled to line the columns up.
    const bool lines_up = (reading.widths.size() > 1 || reading.glued > 0) && by_blanks.widths.size() == 1 &&
                          by_blanks.numbers >= reading.numbers;
    if (separator != '\t' || !lines_up) return separator;
  }
  if (by_commas.split_lines == 0) return ' ';
  // In "red oak, 1, 2" both find the numbers, but only the commas give rows of one width.
  if (by_blanks.widths.size() > 1 && by_commas.widths.size() == 1 && by_commas.numbers >= by_blanks.numbers &&
      std::ranges::none_of(lines, has_comma_between_digits))
    return ',';
  // In "0,5 0,25" the commas are decimal.
  return by_blanks.lines_of_numbers >= by_commas.split_lines && by_blanks.numbers >= by_commas.numbers ? ' '
                                                                                                       : ',';
}

bool is_quoted(std::string_view line) {
  line = trim(line);
  return line.starts_with('"') && line.ends_with('"') && std::ranges::count(line, '"') == 2;
}

/// A row may end with a semicolon, as in MATLAB.
std::string_view without_terminator(std::string_view line) {
  const std::size_t last = line.find_last_not_of(" \t;");
  return line.substr(0, last + 1);
}

}  // namespace

Dialect Dialect::of(std::span<const Line> sample) {
  Dialect dialect;
  const auto holds_row = [](const Line& line) {
    return is_quoted(line.text) && has_digit(line.text) && !parse_number(unquote(line.text));
  };
  dialect.quoted_lines =
      2 * std::ranges::count_if(sample, holds_row) >= std::ranges::count_if(sample, has_digit, &Line::text) &&
      std::ranges::any_of(sample, holds_row);
  std::vector<std::string_view> lines;
  for (const Line& line : sample) {
    const std::string_view text = likely_data(dialect.quoted_lines ? unquote(line.text) : line.text);
    lines.push_back(text.find(';') == without_terminator(text).size() ? without_terminator(text) : text);
  }
  dialect.separator = separator_of(lines);
  return dialect;
}

void Dialect::split(std::string_view line, std::size_t width, Fields& fields) const {
  if (quoted_lines) line = unquote(line);
  const std::string_view data = width == 0 ? likely_data(line) : before_comment(line);
  split_fields(without_terminator(data), separator, fields);
  if (fields.size() < width && data.size() < line.size())
    split_fields(without_terminator(line), separator, fields);
  while (!fields.empty() && fields.back().empty()) fields.pop_back();
}

}  // namespace bluecap
