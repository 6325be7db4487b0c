#pragma once

#include <span>

#include "io/text/fields.hpp"
#include "io/text/lines.hpp"

namespace bluecap {

/// How the lines of one file are cut into fields.
struct Dialect {
  char separator = ' ';       ///< A space stands for any run of blanks.
  bool quoted_lines = false;  ///< A spreadsheet took each line for one cell, and quoted all of it.

  /// From some lines of the file that are no comments.
  static Dialect of(std::span<const Line> sample);

  /// Drops a comment at the line's end, unless that would leave fewer than `width` fields, and then empty
  /// fields at the end.
  void split(std::string_view line, std::size_t width, Fields& fields) const;
};

}  // namespace bluecap
