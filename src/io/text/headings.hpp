#pragma once

#include "io/text/table.hpp"

/// Tests that tell the titles, headers and units above a table from its first rows.
namespace bluecap {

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
