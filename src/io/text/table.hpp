#pragma once

#include <bluecap/error.hpp>
#include <functional>

#include "io/text/dialect.hpp"

namespace bluecap {

struct Column {
  std::string name;          ///< Empty if the header gives none.
  bool numeric = false;      ///< Whether most of its values are numbers.
  bool empty = true;         ///< Whether it has no value at all.
  bool counts_rows = false;  ///< Whether it runs 0, 1, 2 or 1, 2, 3.
  bool whole = true;         ///< Whether its numbers have no fractions.
};

/// A text file of rows. Its separator, its header and the kinds of its columns are decided once, from its
/// first and last lines. Titles, a count and a header, which may be a comment, can stand above the rows.
/// Failures throw an InputError that names the source and the line.
class Table {
 public:
  /// `text` is decoded, and must outlive the table.
  Table(std::string_view text, std::string source);

  const std::vector<Column>& columns() const { return columns_; }
  bool has_header() const { return has_header_; }
  /// What it had to guess, so far.
  const std::vector<std::string>& warnings() const { return warnings_; }

  /// What stands between two rows. A row that is commented out does not count.
  enum class Gap { none, blank, comment };

  struct Row {
    std::int64_t line;
    std::int64_t index;              ///< Its own, as rows in brackets may share a line.
    std::span<const double> values;  ///< All finite.
    bool after_break;                ///< A lone # came before it, or it is a count below a comment.
    bool is_count;  ///< It starts the file or a set, and has one or two whole numbers where rows have more.
    Gap after;
  };

  /// Calls `use` for each row, with the values of the `wanted` columns; or with none wanted, of all its
  /// fields, which may then differ in number.
  void read(std::span<const std::size_t> wanted, const std::function<void(const Row&)>& use);

  /// Once it has been read: a field for each column of the row with that index. Numbers are as a program
  /// writes them.
  std::vector<std::string> plain_fields(std::int64_t index) const;

  InputError error(std::int64_t line, std::string_view cause) const;

 private:
  void find_columns(std::span<const Line> sample);
  void find_header();
  bool numbers_the_columns(const Fields& fields, const Line& line);
  void name_columns(Fields names);
  bool is_row(const Fields& fields) const;
  bool is_named_row(const Line& comment, std::span<const std::size_t> wanted) const;
  void choose_decimal_mark(std::span<const std::size_t> wanted);
  void check_width(const Fields& fields, std::int64_t line) const;
  double number(std::string_view field, std::int64_t line) const;

  std::string source_;
  std::vector<Line> lines_;  ///< Once the header is found, without it and the titles.
  Dialect dialect_;
  std::vector<Column> columns_;
  bool has_header_ = false;
  std::int64_t first_row_ = 0;  ///< Its line.
  char decimal_mark_ = '.';
  bool has_commas_ = false;
  std::vector<std::string> warnings_;
};

}  // namespace bluecap
