#pragma once

#include "io/text/layout.hpp"

namespace bluecap {

/// A text file of rows, with its layout. Failures throw an InputError that names the source and the line.
class Table : public Layout {
 public:
  /// `text` is decoded, and must outlive the table. `chosen` is as in coordinate_columns().
  Table(std::string_view text, std::string source, std::string_view chosen = {});

  /// Returns a cell's number as a program writes it, or nothing if the cell already has it so or is not a
  /// number. The decimal mark is known only after read().
  std::string respelled(std::string_view cell) const;

  /// What stands between two rows. A row that is commented out does not count.
  enum class Gap { none, blank, comment };

  struct Row {
    std::int64_t line;
    std::string_view text;           ///< The row's own text, as rows in brackets may share a line.
    std::span<const double> values;  ///< All finite.
    bool after_break;                ///< A lone # came before it, or it is a count below a comment.
    bool is_count;  ///< It starts the file or a set, and has one or two whole numbers where rows have more.
    Gap after;
  };

  /// Calls `use` for each row, with the values of the `wanted` columns; or with none wanted, of all its
  /// fields, which may then differ in number.
  void read(std::span<const std::size_t> wanted, const std::function<void(const Row&)>& use);

 private:
  void choose_decimal_mark(std::span<const std::size_t> wanted);
  void check_width(const Fields& fields, std::int64_t line) const;
  bool hides_a_row(const Line& line, std::span<const std::size_t> wanted) const;
  double number(std::string_view field, std::int64_t line) const;

  std::vector<Line> lines_;      ///< Without the titles and the header.
  std::int64_t first_line_ = 0;  ///< The number of the line on which the rows start.
  char decimal_mark_ = '.';
  bool has_commas_ = false;
  bool has_decimal_commas_ = false;
};

}  // namespace bluecap
