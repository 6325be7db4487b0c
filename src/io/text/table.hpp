#pragma once

#include <bluecap/error.hpp>
#include <functional>

#include "io/text/header.hpp"

namespace bluecap {

/// A text file of rows. A header that names the coordinates settles the separator and where the rows start.
/// Without one, those are guessed from the extension and from the first and last lines. Titles, a count and
/// the header, which may be a comment, can stand above the rows. Failures throw an InputError that names the
/// source and the line.
class Table {
 public:
  /// `text` is decoded, and must outlive the table. `chosen` is as in coordinate_columns().
  Table(std::string_view text, std::string source, std::string_view chosen = {});

  const std::vector<Column>& columns() const { return columns_; }
  bool has_header() const { return has_header_; }
  /// Whether it is a CSV or TSV file with a header, below which RFC 4180 has nothing but rows.
  bool is_strict() const { return is_csv_ && has_header_ && dialect_.separator != ' '; }
  /// The text of a header that names the coordinates, if there is one.
  std::string_view stated_header() const { return stated_header_; }
  const Dialect& dialect() const { return dialect_; }
  /// Once it has been read: a cell's number as a program writes it, if the file's decimal mark is another.
  std::string respelled(std::string_view cell) const;
  /// What it had to guess, so far.
  const std::vector<std::string>& warnings() const { return warnings_; }

  /// What stands between two rows. A row that is commented out does not count.
  enum class Gap { none, blank, comment };

  struct Row {
    std::int64_t line;
    std::string_view text;           ///< Its own, as rows in brackets may share a line.
    std::span<const double> values;  ///< All finite.
    bool after_break;                ///< A lone # came before it, or it is a count below a comment.
    bool is_count;  ///< It starts the file or a set, and has one or two whole numbers where rows have more.
    Gap after;
  };

  /// Calls `use` for each row, with the values of the `wanted` columns; or with none wanted, of all its
  /// fields, which may then differ in number.
  void read(std::span<const std::size_t> wanted, const std::function<void(const Row&)>& use);

  InputError error(std::int64_t line, std::string_view cause) const;

 private:
  void find_columns(std::span<const Line> sample);
  void find_header(const std::optional<StatedHeader>& stated);
  bool numbers_the_columns(const Fields& fields, const Line& line);
  void name_columns(Fields names);
  void warn(std::int64_t line, std::string_view cause);
  bool is_row(const Fields& fields) const;
  bool is_marked_row(const Line& line, std::span<const std::size_t> wanted) const;
  void choose_decimal_mark(std::span<const std::size_t> wanted);
  void check_width(const Fields& fields, std::int64_t line) const;
  double number(std::string_view field, std::int64_t line) const;

  std::string source_;
  std::vector<Line> lines_;  ///< Once the header is found, without it and the titles.
  Dialect dialect_;
  std::vector<Column> columns_;
  std::string_view stated_header_;
  bool is_csv_;
  bool has_header_ = false;
  std::int64_t first_row_ = 0;  ///< Its line.
  char decimal_mark_ = '.';
  bool has_commas_ = false;
  bool has_decimal_commas_ = false;
  std::vector<std::string> warnings_;
};

}  // namespace bluecap
