#pragma once

#include "io/text/dialect.hpp"

/// What tells the titles, headers and units above a table from its first rows.
namespace bluecap {

/// The names in a line or a comment. Whoever wrote a comment may have used another separator than the rows
/// have.
Fields names_in(std::string_view line, const Dialect& dialect);

/// A line above the rows is a title or a header, unless it looks like a damaged row.
bool is_heading(const Fields& fields);

// These three are true if each of the given columns has a number, a unit or a name.
bool has_numbers(const Fields& fields, std::span<const std::size_t> columns);
/// The other fields must be units too, or empty.
bool has_units(const Fields& fields, std::span<const std::size_t> columns);
/// A gap or a damaged number is no name.
bool has_names(const Fields& fields, std::span<const std::size_t> columns);

}  // namespace bluecap
