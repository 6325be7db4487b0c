#pragma once

#include <cstdint>
#include <string>
#include <vector>

namespace bluecap {

/// The numbers of a text file, in rows that may differ in length.
struct Table {
  struct Row {
    std::int64_t line;  ///< From 1.
    std::size_t first;  ///< In `values`.
    std::size_t size;
    bool after_break;  ///< A line with a lone # came before it.
  };

  std::vector<Row> rows;
  std::vector<double> values;  ///< All finite.
};

/// Reads decoded text. Comments start with #, % or //. Titles and a header may stand above the numbers. If
/// the header names x, y and perhaps z, or capacity, only those columns are read. Any other word, NaN,
/// infinity or a gap in a row throws an InputError that names `source` and the line.
Table parse_table(std::string_view text, const std::string& source);

/// Reads whole numbers from 0 up, on any number of lines.
std::vector<std::int64_t> parse_counts(std::string_view text, const std::string& source);

}  // namespace bluecap
