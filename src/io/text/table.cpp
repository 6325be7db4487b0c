#include "io/text/table.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <bluecap/error.hpp>
#include <cmath>

#include "io/input_file.hpp"
#include "io/text/fields.hpp"

namespace bluecap {
namespace {

std::string_view without_comment(std::string_view line) {
  if (line.starts_with('%')) return {};
  return line.substr(0, std::min(line.find('#'), line.find("//")));
}

/// A line above the numbers is a title or a header, unless it looks like a damaged row of numbers.
bool is_heading(const std::vector<std::string_view>& fields) {
  const auto is_fraction = [](std::string_view field) {
    return parse_number(field) && field.find_first_of(".,") != std::string_view::npos;
  };
  const auto words =
      std::ranges::count_if(fields, [](auto field) { return !field.empty() && !parse_number(field); });
  const bool starts_as_number = fields.front().find_first_of("0123456789.-+") == 0;
  return words > 0 &&
         (words > 2 || (!starts_as_number && std::ranges::none_of(fields, is_fraction)) || fields.size() > 3);
}

std::vector<std::string> lower_case(const std::vector<std::string_view>& fields) {
  std::vector<std::string> names(fields.begin(), fields.end());
  for (std::string& name : names) {
    for (char& c : name) c = static_cast<char>(std::tolower(static_cast<unsigned char>(c)));
  }
  return names;
}

}  // namespace

Table parse_table(std::string_view text, const std::string& source) {
  Table table;
  std::vector<std::string_view> fields;
  bool after_break = false;
  for (std::int64_t number = 1; !text.empty(); ++number) {
    const std::string_view line = trim(take_line(text));
    after_break |= line == "#";
    split_fields(without_comment(line), fields);
    if (fields.empty()) continue;
    if (table.rows.empty() && is_heading(fields)) {
      table.header = lower_case(fields);
      continue;
    }
    table.rows.push_back({number, table.values.size(), fields.size(), after_break});
    after_break = false;
    for (const std::string_view field : fields) {
      const auto value = parse_number(field);
      if (value && std::isfinite(*value)) {
        table.values.push_back(*value);
        continue;
      }
      throw InputError(fmt::format(
          "{}, line {}: {}", source, number,
          field.empty() ? "a value is missing"
                        : fmt::format("'{}' is not a {}number", excerpt(field), value ? "finite " : "")));
    }
  }
  if (table.rows.empty()) throw InputError(fmt::format("{}: the file holds no numbers", source));
  return table;
}

std::vector<std::int64_t> parse_counts(std::string_view text, const std::string& source) {
  const Table table = parse_table(text, source);
  std::vector<std::int64_t> counts;
  for (const Table::Row& row : table.rows) {
    for (std::size_t i = row.first; i < row.first + row.size; ++i) {
      const double value = table.values[i];
      if (value < 0 || value > INT32_MAX || value != std::floor(value)) {
        throw InputError(fmt::format("{}, line {}: {} is not a whole number from 0 to {}", source, row.line,
                                     value, INT32_MAX));
      }
      counts.push_back(static_cast<std::int64_t>(value));
    }
  }
  return counts;
}

}  // namespace bluecap
