#include "io/text/table.hpp"

#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <utility>

#include "base/one_of.hpp"
#include "io/input_file.hpp"
#include "io/text/numbers.hpp"

namespace bluecap {
namespace {

constexpr std::size_t sampled_lines = 200;  // at either end

bool is_whole(std::string_view field) {
  return !field.empty() && field.find_first_not_of("0123456789") == std::string_view::npos;
}

char separator_of_extension(const std::string& source) {
  const std::string extension = extension_of(source);
  return extension == ".csv" ? ',' : (extension == ".tsv" ? '\t' : '\0');
}

/// The first and the last of the lines that pass the test.
std::vector<Line> sample_of(const std::vector<Line>& lines, const std::function<bool(const Line&)>& test) {
  std::vector<Line> sample;
  auto line = lines.begin();
  for (; line != lines.end() && sample.size() < sampled_lines; ++line) {
    if (test(*line)) sample.push_back(*line);
  }
  line += std::max<std::ptrdiff_t>(lines.end() - line - sampled_lines, 0);
  std::copy_if(line, lines.end(), std::back_inserter(sample), test);
  return sample;
}

bool is_row_in_comment(std::string_view comment, const Dialect& dialect) {
  const Fields fields = names_in(comment, dialect);
  return !fields.empty() && std::ranges::all_of(fields, is_number) &&
         (fields.size() > 1 || !is_whole(fields.front()));
}

/// Whether blank lines were dropped between the two.
bool are_apart(const Line& before, const Line& line) {
  return line.number > before.number + 1 && before.text.find('\n') == std::string_view::npos;
}

}  // namespace

Table::Table(std::string_view text, std::string source, std::string_view chosen)
    : source_(std::move(source)),
      lines_(lines_of(text, source_)),
      is_csv_(separator_of_extension(source_) != 0) {
  const char by_extension = separator_of_extension(source_);
  const std::optional<StatedHeader> stated = find_stated_header(
      std::span(lines_).first(std::min(lines_.size(), sampled_lines)), by_extension, chosen);
  std::vector<Line> sample = sample_of(lines_, [&](const Line& line) {
    Fields fields;
    if (is_csv_ && stated && line.number > stated->line) split_fields(line.text, stated->separator, fields);
    return !is_comment(line.text) || (stated && has_numbers(fields, stated->wanted));
  });
  if (sample.empty() && is_csv_) sample = sample_of(lines_, [](const Line&) { return true; });
  dialect_ = Dialect::guess(sample, stated ? stated->separator : by_extension);
  // Only the rows can show that tabs merely line the columns up.
  if (stated && !(stated->separator == '\t' && dialect_.lines_up)) dialect_ = {stated->separator};
  has_commas_ =
      text.find(dialect_.separator == ',' && !dialect_.quoted_lines ? '"' : ',') != std::string_view::npos;
  find_columns(sample);
  find_header(stated);
}

InputError Table::error(std::int64_t line, std::string_view cause) const {
  return at_line(source_, line, cause);
}

void Table::warn(std::int64_t line, std::string_view cause) {
  warnings_.emplace_back(error(line, cause).what());
}

/// From the lines that have numbers, and the usual number of fields.
void Table::find_columns(std::span<const Line> sample) {
  std::vector<Fields> rows;
  std::map<std::size_t, int> widths;
  for (const Line& line : sample) {
    dialect_.split(line.text, 0, rows.emplace_back());
    if (std::ranges::any_of(rows.back(), is_number)) {
      ++widths[rows.back().size()];
    } else {
      rows.pop_back();
    }
  }
  if (rows.empty()) throw InputError(fmt::format("{}: the file holds no numbers", source_));
  // If widths tie, take that of the first line that is neither a count nor a title.
  const auto rank = [&](const Fields& row) {
    return std::tuple(widths[row.size()], !is_heading(row), row.size() > 1 || !is_whole(row.front()));
  };
  columns_.resize(std::ranges::max_element(rows, {}, rank)->size());
  std::erase_if(rows, [&](const Fields& row) { return row.size() != columns_.size(); });

  for (std::size_t i = 0; i < columns_.size(); ++i) {
    std::vector<double> values;
    std::size_t filled = 0;
    for (const Fields& row : rows) {
      filled += row[i].empty() ? 0 : 1;
      if (const auto value = parse_number(row[i], ',')) values.push_back(*value);
    }
    Column& column = columns_[i];
    column.empty = filled == 0;
    column.numeric = !values.empty() && 2 * values.size() >= filled;
    column.whole = std::ranges::all_of(rows, [&](const Fields& row) {
      return !is_number(row[i]) || row[i].find_first_of(".,eE") == std::string_view::npos;
    });
    values.resize(std::min(values.size(), sampled_lines / 2));
    column.counts_rows =
        column.whole && values.size() > 1 && (values[0] == 0 || values[0] == 1) &&
        std::ranges::adjacent_find(values, [](double a, double b) { return b != a + 1; }) == values.end();
  }
}

bool Table::is_row(const Fields& fields) const {
  for (std::size_t i = 0; i < columns_.size(); ++i) {
    if (columns_[i].numeric && (i >= fields.size() || !is_number(fields[i]))) return false;
  }
  if (fields.size() == columns_.size()) return true;
  // Under a header it is a row of the wrong width, and no title. Anywhere it may leave out its last labels.
  return std::ranges::any_of(columns_, &Column::numeric) &&
         (has_header_ || (fields.size() > 1 && fields.size() < columns_.size() && dialect_.separator != ' '));
}

/// pandas numbers the columns that have no names.
bool Table::numbers_the_columns(const Fields& fields, const Line& line) {
  const std::size_t unnamed = fields.front().empty() ? 1 : 0;
  for (std::size_t i = unnamed; i < fields.size(); ++i) {
    if (fields[i] != std::to_string(i - unnamed)) return false;
  }
  if (unnamed == 1) return fields.size() > 2 || (fields.size() == 2 && columns_.front().whole);
  // A lone 0 is a usual first value, except in the format that pandas writes.
  if (fields.size() != columns_.size() || (fields.size() == 1 && extension_of(source_) != ".csv"))
    return false;
  const std::string shown = fmt::format(
      "{}", fmt::join(fields, dialect_.separator == '\t' ? " " : std::string(1, dialect_.separator)));
  if (dialect_.separator == ' ' || fields.size() == 1 || std::ranges::any_of(columns_, &Column::whole)) {
    warn(
        line.number,
        fmt::format(
            "'{}' is read as a point; if it is a header, as pandas writes one, remove it or name the columns",
            shown));
    return false;
  }
  if (fields.size() > 2) return true;
  throw error(
      line.number,
      fmt::format("'{}' may be a header or a point; write x,y for the one, or 0.0,1.0 for the other", shown));
}

/// The header is the stated one. Or else, of the lines above the rows that could name the columns, it is the
/// last that is no comment, or the last.
void Table::find_header(const std::optional<StatedHeader>& stated) {
  std::vector<std::size_t> numeric;  // the columns in which a row has numbers
  for (std::size_t i = 0; i < columns_.size(); ++i) {
    if (columns_[i].numeric) numeric.push_back(i);
  }
  std::vector<Line> counts;
  Fields header;
  bool is_settled = false;
  auto line = lines_.begin();
  for (Fields fields; line != lines_.end(); ++line) {
    const bool comment = is_comment(line->text);
    const bool is_stated = stated && stated->line == line->number;
    if (comment && has_header_ && is_marked_row(*line, numeric)) break;
    if (!comment && !is_stated) {
      dialect_.split(line->text, columns_.size(), fields);
      const bool numbered =
          !has_header_ && counts.empty() && !fields.empty() && numbers_the_columns(fields, *line);
      if (!numbered && !is_strict() && counts.empty() && fields.size() == 1 && is_whole(fields.front()) &&
          columns_.size() > 1) {
        counts.push_back(*line);
        continue;
      }
      if (fields.empty() || (has_header_ && has_units(fields, numeric))) continue;
      const bool needs_names = is_settled || (has_header_ && !columns_.front().numeric);
      if (needs_names && !has_names(fields, numeric)) break;
      if (!numbered && !is_settled && (is_row(fields) || !is_heading(fields))) break;
      if (is_settled) warn(line->number, "it has words for coordinates, so it is taken for a second header");
    }
    const Fields names = names_in(line->text, dialect_);
    const bool fits =
        names.size() + (comment || !columns_.front().whole ? 0 : 1) >= columns_.size() &&
        (names.size() <= columns_.size() || (dialect_.separator != ' ' && (is_stated || !comment))) &&
        (is_stated || !comment || std::ranges::none_of(names, is_number));
    if (is_stated && !fits && dialect_.separator != ' ')
      warn(line->number, fmt::format("it names {} columns, but most rows have {}, so it is not used",
                                     names.size(), columns_.size()));
    if (!fits || is_settled || (comment && has_header_ && !is_stated) ||
        names.size() < std::min<std::size_t>(columns_.size(), 2))
      continue;
    header = names;
    has_header_ = !comment || is_stated;
    is_settled = is_stated;
    if (!is_settled) continue;
    numeric = stated->wanted;
    stated_header_ = line->text;
  }
  while (header.empty() && is_csv_ && line != lines_.begin() && is_marked_row(*(line - 1), numeric)) --line;
  lines_.erase(lines_.begin(), line);
  if (lines_.empty()) throw InputError(fmt::format("{}: the file holds no rows of numbers", source_));
  first_row_ = lines_.front().number;
  lines_.insert(lines_.begin(), counts.begin(), counts.end());
  if (!header.empty()) name_columns(header);
}

void Table::name_columns(Fields names) {
  has_header_ = true;
  if (names.size() < columns_.size()) {
    names.insert(names.begin(), "");
    if (!columns_.front().counts_rows)
      warn(first_row_,
           "the rows have one more field than the header, so the first is taken for R's row names");
  }
  columns_.resize(names.size());
  for (std::size_t i = 0; i < names.size(); ++i) columns_[i].name = names[i];
}

/// Whether a line that starts as a comment is a row. In a CSV file a cell may start with anything. Elsewhere
/// a name may start with #.
bool Table::is_marked_row(const Line& line, std::span<const std::size_t> wanted) const {
  Fields fields;
  dialect_.split(line.text, columns_.size(), fields);
  if (fields.size() > columns_.size() || !has_numbers(fields, wanted) || !is_comment(line.text)) return false;
  if (is_strict()) return true;
  return !columns_.front().numeric && (is_csv_ || fields.front().starts_with('#')) &&
         fields.front().size() > 1;
}

void Table::choose_decimal_mark(std::span<const std::size_t> wanted) {
  MarkEvidence evidence;
  std::int64_t first_ambiguous = 0;
  Fields fields;
  for (const Line& line : lines_) {
    if (is_comment(line.text) && !is_marked_row(line, wanted)) continue;
    dialect_.split(line.text, columns_.size(), fields);
    for (std::size_t i = 0; i < fields.size() && line.number >= first_row_; ++i) {
      if (wanted.empty() || std::ranges::count(wanted, i) > 0) evidence.add(fields[i]);
    }
    if (first_ambiguous == 0 && !evidence.ambiguous.empty()) first_ambiguous = line.number;
  }
  has_decimal_commas_ = !evidence.point && (evidence.comma || dialect_.separator == ';');
  if (evidence.point != evidence.comma || evidence.ambiguous.empty()) {
    decimal_mark_ = evidence.comma && !evidence.point ? ',' : '.';
    return;
  }
  // Semicolons go with decimal commas, and a fixed three decimals leave no whole numbers.
  const std::string shown = excerpt(evidence.ambiguous);
  if (evidence.point || (evidence.whole && dialect_.separator != ',' && dialect_.separator != ';')) {
    throw error(first_ambiguous,
                fmt::format("the comma in '{}' may be a decimal comma or may group thousands; save the "
                            "numbers with decimal points and no grouping",
                            shown));
  }
  decimal_mark_ = evidence.whole && dialect_.separator == ',' ? '.' : ',';
  has_decimal_commas_ = decimal_mark_ == ',';
  warn(first_ambiguous,
       fmt::format("the comma in '{}' could be decimal or group thousands, and it is read as {}", shown,
                   *parse_number(evidence.ambiguous, decimal_mark_)));
}

double Table::number(std::string_view field, std::int64_t line) const {
  const auto value = parse_number(field, decimal_mark_);
  if (value && std::isfinite(*value)) return *value;
  if (field.empty()) throw error(line, "a value is missing");
  throw error(line, fmt::format("'{}' is not a {}number", excerpt(field), value ? "finite " : ""));
}

std::string Table::respelled(std::string_view cell) const {
  std::string number(trim(cell));
  if (decimal_mark_ == ',' && std::ranges::count(number, '.') == 1 && is_number(number))
    return fmt::to_string(*parse_number(number, ','));
  if (has_decimal_commas_) std::ranges::replace(number, ',', '.');
  return number != cell && parse_plain_number(number) ? number : "";
}

void Table::check_width(const Fields& fields, std::int64_t line) const {
  // Under a header, a row may leave out empty fields at its end, unless blanks separate them.
  if (fields.size() == columns_.size() || (fields.size() < columns_.size() && dialect_.separator != ' ' &&
                                           (has_header_ || !columns_.back().numeric)))
    return;
  const std::string_view noun = std::ranges::all_of(fields, is_number) ? "number" : "field";
  throw error(
      line,
      fmt::format("this line has {} {}{}, but {} has {}", fields.size(), noun, fields.size() == 1 ? "" : "s",
                  has_header_ ? "the header"
                              : (line == first_row_ ? "a usual line" : fmt::format("line {}", first_row_)),
                  columns_.size()));
}

void Table::read(std::span<const std::size_t> wanted, const std::function<void(const Row&)>& use) {
  if (has_commas_) choose_decimal_mark(wanted);
  Fields fields;
  std::vector<double> values;
  bool after_break = false;
  Gap gap = Gap::none;
  bool warned = false;
  for (const Line& line : lines_) {
    if (gap == Gap::none && &line != &lines_.front() && are_apart(*(&line - 1), line)) gap = Gap::blank;
    if (is_comment(line.text)) {
      after_break = after_break || trim(line.text) == set_break;
      if (!is_marked_row(line, wanted)) {
        if (!is_row_in_comment(line.text, dialect_)) gap = Gap::comment;
        continue;
      }
      if ((!is_strict() || columns_.front().numeric) && !std::exchange(warned, true))
        warn(line.number, "it starts as a comment does, but has all the fields of a row, and is read as one");
    }
    dialect_.split(line.text, columns_.size(), fields);
    if (&line == &lines_.back() && !fields.empty() &&
        is_one_of(lower_case(fields.front()), {"total", "totals", "total:", "grand total", "sum"}))
      warn(line.number, "it is named as a total, but is read as one more row");
    const bool is_count = !wanted.empty() && (!is_strict() || line.number < first_row_) &&
                          (after_break || gap == Gap::comment || &line == &lines_.front()) &&
                          fields.size() <= 2 && fields.size() < columns_.size() &&
                          std::ranges::all_of(fields, is_whole);
    values.clear();
    if (wanted.empty() || is_count) {
      for (const std::string_view field : fields) values.push_back(number(field, line.number));
    } else {
      check_width(fields, line.number);
      for (const std::size_t i : wanted)
        values.push_back(number(i < fields.size() ? fields[i] : "", line.number));
    }
    if (values.empty()) continue;
    use({line.number, line.text, values, std::exchange(after_break, false) || is_count, is_count,
         std::exchange(gap, Gap::none)});
  }
}

}  // namespace bluecap
