#pragma once

#include <span>

#include "io/text/fields.hpp"
#include "io/text/lines.hpp"

namespace bluecap {

/// How the lines of one file are cut into fields.
struct Dialect {
  char separator = ' ';       ///< A space stands for any run of blanks.
  bool quoted_lines = false;  ///< A spreadsheet took each line for one cell, and quoted all of it.
  bool lines_up = false;      ///< Tabs only line the columns up, and so count as blanks.

  /// Guesses the dialect from some rows, for a file whose header does not settle it. `stated` is the
  /// separator that the file's extension stands for, or 0.
  static Dialect guess(std::span<const Line> sample, char stated = 0);

  /// Leaves out a comment at the line's end, and then the empty fields there. `width` is the number of fields
  /// that a row should have, or 0 if that is not known.
  void split(std::string_view line, std::size_t width, Fields& fields) const;
};

}  // namespace bluecap
