#pragma once

#include "io/text/table.hpp"

namespace bluecap {

struct ChosenColumns {
  std::vector<std::size_t> columns;
  bool geographic = false;  ///< They are the longitude and the latitude.
  std::string remark = {};  ///< What was taken and what was left, if there was a choice.
};

/// Finds the coordinates by their names, or else takes the columns of numbers that are not known to be
/// something else. `chosen`, unless it is empty, names them as A,B[,C], or numbers them from 1. With
/// `leading`, any columns past the first three may be left. Throws an InputError that names `source`.
ChosenColumns coordinate_columns(std::span<const Column> columns, std::string_view chosen, bool leading,
                                 const std::string& source);

/// The columns that `chosen` gives as A,B[,C], in rows of `width` fields whose first ones have these names.
/// Throws an InputError that names `source`.
std::vector<std::size_t> chosen_columns(std::span<const std::string_view> names, std::size_t width,
                                        std::string_view chosen, const std::string& source);

/// The column that is named as capacities, or else the one column of numbers that could hold them. Throws an
/// InputError that names `source`.
std::size_t capacity_column(std::span<const Column> columns, const std::string& source);

/// Tests that tell the titles, headers and units above a table from its first rows.

/// A line above the rows is a title or a header, unless it looks like a damaged row.
bool is_heading(const Fields& fields);

/// Between blanks, a unit in brackets belongs to the name before it.
void join_units(Fields& names);

/// Whoever wrote the comment may have used another separator than the rows have.
Fields names_in_comment(std::string_view comment, char separator);

/// Whether a line below a header gives the columns' units. It has none for a column of names.
bool is_units(const Fields& fields, std::span<const Column> columns);

/// Whether a line below a header has a gap or a damaged number where a row has a number. A second header has
/// names.
bool has_lost_a_number(const Fields& fields, std::span<const Column> columns);

bool names_an_axis(const Fields& names);

}  // namespace bluecap
