#pragma once

#include "geometry/raw_points.hpp"
#include "io/input_file.hpp"

namespace bluecap {

/// Those that are written. More are read.
inline constexpr std::array<std::string_view, 9> point_extensions{".h5",  ".txt", ".dat", ".csv", ".tsv",
                                                                  ".npy", ".ply", ".rps", ".eps"};

/// Where in a file the points are. Each is empty if the file must tell.
struct PointFileOptions {
  std::string columns = {};  ///< Of a table, as A,B[,C]: names, or numbers from 1.
  std::string dataset = {};  ///< Of an HDF5 or .npz file.
};

/// Opens a file of point sets in any format. The binary ones that hold many sets are read in part, on demand.
/// Failures throw an InputError that names the file.
RawPoints open_point_file(const Path& path, const PointFileOptions& options = {});

}  // namespace bluecap
