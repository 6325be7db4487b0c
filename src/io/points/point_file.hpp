#pragma once

#include <functional>
#include <optional>

#include "base/partition.hpp"
#include "geometry/ensemble.hpp"
#include "geometry/geometry.hpp"
#include "io/input_file.hpp"

namespace bluecap {

inline constexpr std::array<std::string_view, 7> point_extensions{".h5",  ".txt", ".dat", ".csv",
                                                                  ".npy", ".rps", ".eps"};

/// How the coordinates of a file become points of a domain.
struct Placement {
  std::optional<Domain> domain;     ///< Overrides what the file says.
  Domain fallback = Domain::torus;  ///< Where neither says. Unit vectors are taken for the sphere.
  std::optional<std::array<double, 3>> extent;  ///< Of a box. It too overrides the file.
  std::optional<std::array<double, 2>> bounds;  ///< The coordinates that become 0 and 1.
  bool rescale = false;                         ///< Fit the points' own bounding box into the domain.
  /// For a point outside the domain.
  std::string_view advice = "Map the points into it with --rescale, or exactly with --bounds LOW:HIGH";
};

/// A file of point sets in any format. The binary ones that hold many sets are read in part, on demand.
/// Failures throw an InputError that names the file, and the line or the point.
class PointFile {
 public:
  PointFile(const Path& path, const Placement& placement);

  const Shape& shape() const { return shape_; }

  /// The coordinates of a stretch of the points of all sets, checked to be in the domain.
  std::vector<double> read(Range points) const;

 private:
  void open_hdf5();
  void open_npy();
  void open_whole(const std::string& extension);
  void set_shape(const std::vector<std::int64_t>& extents);
  void choose_space(const Placement& placement);
  void fit_bounding_box();
  void place(double* point, std::int64_t index) const;

  std::string source_;
  std::string_view advice_;
  Shape shape_;
  bool states_space_ = false;
  std::function<std::vector<double>(Range)> stored_;  ///< Gives elements, counted in row-major order.
  std::vector<std::int64_t> lines_;
  Position origin_{};
  double span_ = 1;
};

}  // namespace bluecap
