#pragma once

#include "io/points/formats.hpp"

namespace bluecap {

/// What a text format puts round and between the numbers.
struct RowLayout {
  std::string header = {};
  char separator = ' ';
  std::string_view after_point = {};  ///< Before any attributes.
  std::string_view footer = {};
  bool with_attributes = false;
};

/// A line for each point, with the digits that read back exactly, and a line `#` between sets.
void write_rows(const PointOutput& output, const RowLayout& layout);

/// A header, and then each coordinate as `encode` appends it.
void write_numbers(const PointOutput& output, std::string_view header, void (*encode)(double, std::string&));

}  // namespace bluecap
