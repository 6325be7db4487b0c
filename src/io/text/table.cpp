#include "io/text/table.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <bluecap/error.hpp>
#include <cmath>
#include <utility>

#include "io/input_file.hpp"
#include "io/text/fields.hpp"

namespace bluecap {
namespace {

using Fields = std::vector<std::string_view>;

/// What a spreadsheet writes in place of a number is no comment: the point would silently vanish.
bool is_spreadsheet_error(std::string_view text) {
  return std::ranges::any_of(std::array{"#N/A", "#VALUE!", "#DIV/0!", "#REF!", "#NAME?", "#NUM!", "#NULL!"},
                             [&](const char* error) { return text.starts_with(error); });
}

std::string_view without_comment(std::string_view line) {
  if (line.starts_with('%')) return {};
  const std::size_t start = std::min({line.find('#'), line.find("//"), line.size()});
  return is_spreadsheet_error(line.substr(start)) ? line : line.substr(0, start);
}

/// A line above the numbers is a title or a header, unless it looks like a damaged row of numbers.
bool is_heading(const Fields& fields) {
  const auto words =
      std::ranges::count_if(fields, [](auto field) { return !field.empty() && !parse_number(field); });
  const auto fractions = std::ranges::count_if(fields, [](auto field) {
    return parse_number(field) && field.find_first_of(".,") != std::string_view::npos;
  });
  const auto is_gap = [](auto field) { return field == "NA" || field == "None" || field == "null"; };
  if (std::ranges::any_of(fields, is_gap)) return false;
  if (words > 2) return fractions < 2;
  return words > 0 && fractions == 0 && fields.front().find_first_of("0123456789.-+#") != 0;
}

/// Whether a first line is the header that pandas writes for columns without names, above a `rest` of
/// fractions.
bool numbers_the_columns(std::string_view line, std::string_view rest, const std::string& source) {
  if (line != "0,1" && line != "0,1,2" && line != ",0,1" && line != ",0,1,2") return false;
  if (rest.find('.') == std::string_view::npos) return false;
  if (line == "0,1") {
    throw InputError(fmt::format(
        "{}, line 1: '0,1' may be a header or a point; write x,y for the one, or 0.0,1.0 for the other",
        source));
  }
  return true;
}

/// Which fields of a row are wanted, by the header above them.
class Columns {
 public:
  Columns() = default;
  explicit Columns(const Fields& header) : width_(header.size()) {
    for (const char axis : {'x', 'y', 'z'}) {
      const auto found = std::ranges::find_if(
          header, [&](auto name) { return name.size() == 1 && (name[0] | 0x20) == axis; });
      if (found == header.end()) break;
      wanted_.push_back(found - header.begin());
    }
    if (wanted_.size() > 1) return;
    wanted_.clear();
    if (const auto found = std::ranges::find(header, "capacity"); found != header.end()) {
      wanted_ = {static_cast<std::size_t>(found - header.begin())};
      return;
    }
    // pandas leaves the name of its index empty.
    for (std::size_t column = 1; header.front().empty() && column < width_; ++column)
      wanted_.push_back(column);
  }

  bool named() const { return !wanted_.empty(); }

  /// A row that is too short gets empty fields. One that is too long is left for the caller to refuse.
  void select(Fields& fields) const {
    // R leaves its row names, which are no fractions, out of the header.
    const std::size_t unnamed =
        fields.size() > width_ && fields.front().find_first_of(".,") == std::string_view::npos ? 1 : 0;
    if (!named() || fields.size() > width_ + unnamed) return;
    fields.resize(width_ + unnamed);
    Fields chosen;
    for (const std::size_t column : wanted_) chosen.push_back(fields[column + unnamed]);
    fields = std::move(chosen);
  }

 private:
  std::size_t width_ = 0;
  std::vector<std::size_t> wanted_;
};

double finite_number(std::string_view field, const std::string& source, std::int64_t line) {
  const auto value = parse_number(field);
  if (value && std::isfinite(*value)) return *value;
  if (field.empty()) throw InputError(fmt::format("{}, line {}: a value is missing", source, line));
  throw InputError(fmt::format("{}, line {}: '{}' is not a {}number", source, line, excerpt(field),
                               value ? "finite " : ""));
}

}  // namespace

Table parse_table(std::string_view text, const std::string& source) {
  Table table;
  Columns columns;
  Fields fields;
  bool after_break = false;
  for (std::int64_t number = 1; !text.empty(); ++number) {
    const std::string_view line = trim(take_line(text));
    after_break |= line == "#";
    split_fields(without_comment(line), fields);
    if (fields.empty()) continue;
    const bool may_be_count =
        fields.size() == 1 && line.find_first_not_of("0123456789,; \t") == std::string_view::npos;
    const bool follows_count = table.rows.size() == 1 && table.values.size() == 1 && table.values[0] > 1;
    const bool numbered = number == 1 && numbers_the_columns(line, text, source);
    if ((table.rows.empty() || follows_count) && !columns.named() && (numbered || is_heading(fields))) {
      columns = Columns(fields);
      continue;
    }
    if (!may_be_count || !table.rows.empty()) columns.select(fields);
    table.rows.push_back({number, table.values.size(), fields.size(), std::exchange(after_break, false)});
    for (const std::string_view field : fields) table.values.push_back(finite_number(field, source, number));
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
