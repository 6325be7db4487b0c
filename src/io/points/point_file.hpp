#pragma once

#include "geometry/raw_points.hpp"
#include "io/input_file.hpp"

namespace bluecap {

inline constexpr std::array<std::string_view, 7> point_extensions{".h5",  ".txt", ".dat", ".csv",
                                                                  ".npy", ".rps", ".eps"};

/// Opens a file of point sets in any format. The binary ones that hold many sets are read in part, on demand.
/// Failures throw an InputError that names the file.
RawPoints open_point_file(const Path& path);

}  // namespace bluecap
