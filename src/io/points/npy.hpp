#pragma once

#include <string>
#include <vector>

#include "base/partition.hpp"
#include "io/number_type.hpp"

namespace bluecap {

/// The header of a NumPy file of numbers.
struct NpyHeader {
  static constexpr std::size_t longest = 1 << 16;

  std::vector<std::int64_t> extents;
  NumberType type;
  bool fortran = false;
  std::size_t data_start = 0;

  /// `start` is the file's first `longest` bytes. Throws an InputError that names `source`, also if the
  /// file is too short for its shape.
  static NpyHeader parse(std::string_view start, std::uint64_t file_size, const std::string& source);

  /// For float64 in C order.
  static std::string format(const std::vector<std::int64_t>& extents);

  /// The bytes of the file that hold some elements, counted in C order. In Fortran order that is all of them.
  Range bytes_for(Range elements) const;
  /// The elements, from those bytes.
  std::vector<double> decode(Range elements, std::string_view bytes) const;
};

}  // namespace bluecap
