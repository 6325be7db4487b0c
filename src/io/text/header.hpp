#pragma once

#include <optional>

#include "io/text/columns.hpp"
#include "io/text/dialect.hpp"

/// What tells the titles, headers and units above a table from its first rows.
namespace bluecap {

/// A header that names the wanted columns, and so settles how the file is read.
struct StatedHeader {
  std::int64_t line;
  char separator;
  std::vector<std::size_t> wanted;
};

/// Among a file's first lines, one that names the columns in which a later line has numbers. `stated` is the
/// separator to try first, or 0. `chosen` is as in coordinate_columns().
std::optional<StatedHeader> find_stated_header(std::span<const Line> lines, char stated,
                                               std::string_view chosen);

/// The names in a line or a comment. Whoever wrote a comment may have used another separator than the rows
/// have.
Fields names_in(std::string_view line, const Dialect& dialect);

/// A line above the rows is a title or a header, unless it looks like a damaged row.
bool is_heading(const Fields& fields);

// These three ask it of each of the given columns.
bool has_numbers(const Fields& fields, std::span<const std::size_t> columns);
/// The other fields must be units too, or empty.
bool has_units(const Fields& fields, std::span<const std::size_t> columns);
/// A gap or a damaged number is no name.
bool has_names(const Fields& fields, std::span<const std::size_t> columns);

}  // namespace bluecap
