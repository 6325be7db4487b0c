#pragma once

#include <functional>

#include "io/text/columns.hpp"
#include "io/text/dialect.hpp"

namespace bluecap {

/// Returns a comma for a .csv file, a tab for a .tsv file, and 0 for any other.
char separator_of_extension(const std::string& name);

/// How a text table is laid out. Titles, a count and a header, which may be a comment, can stand above its
/// rows.
struct Layout {
  std::string source;  ///< The file's name.
  char stated_separator = separator_of_extension(source);
  Dialect dialect = {};
  std::vector<Column> columns = {};
  std::string_view header = {};            ///< The header's line, or empty if there is none.
  std::size_t first_row = 0;               ///< The index of the first row among the lines.
  std::vector<std::string> warnings = {};  ///< What had to be guessed.

  bool has_header() const { return !header.empty(); }
  /// Whether it is a CSV or TSV file with a header, below which RFC 4180 has nothing but rows.
  bool is_strict() const { return stated_separator != 0 && has_header() && dialect.separator != ' '; }
  /// Whether a line that starts as a comment is a row all the same, with numbers in the `wanted` columns.
  bool is_marked_row(const Line& line, std::span<const std::size_t> wanted) const;
  /// Whether a line is one whole number, where rows have more.
  bool is_count_line(const Line& line) const;

  /// Finds the number of columns and their kinds, from some rows.
  void describe_columns(std::span<const Line> sample);
  /// Whether a header could have this many names. R leaves out the name of the first column, which numbers
  /// the rows.
  bool could_have(std::size_t names) const;
  void take_header(const Line& line);

  InputError error(std::int64_t line, std::string_view cause) const { return at_line(source, line, cause); }
  void warn(std::int64_t line, std::string_view cause) { warnings.emplace_back(error(line, cause).what()); }
};

inline constexpr std::size_t sampled_lines = 200;

/// Returns lines that pass the test: up to `sampled_lines` from the start, and as many from the end.
std::vector<Line> sample_of(std::span<const Line> lines, const std::function<bool(const Line&)>& test);

/// If a header names the coordinates, or the columns that are `chosen`, it settles the layout, and this
/// returns true.
bool take_stated_layout(std::span<const Line> lines, std::string_view chosen, Layout& layout);

/// Guesses the layout of a file that states none. Throws an InputError if it has no numbers.
void guess_layout(std::span<const Line> lines, Layout& layout);

}  // namespace bluecap
