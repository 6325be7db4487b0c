#pragma once

#include <fmt/format.h>

#include <algorithm>

#include "geometry/mesh.hpp"

namespace bluecap {

/// A mesh as a file lists it. A face may come before its vertices.
class Polygons {
 public:
  explicit Polygons(std::string source) : source_(std::move(source)) {}

  std::vector<Position> vertices;

  /// The index counts from 0.
  void add_corner(double index) {
    if (!(index >= 0 && index < INT32_MAX && index == std::floor(index))) throw bad_index(ends_.size());
    corners_.push_back(static_cast<std::int32_t>(index));
  }
  void end_face() { ends_.push_back(corners_.size()); }

  Mesh triangulated() && {
    Mesh mesh{std::move(vertices), {}};
    for (std::size_t face = 0, first = 0; face < ends_.size(); first = ends_[face++]) {
      const auto corners = std::span(corners_).subspan(first, ends_[face] - first);
      if (!corners.empty() && std::ranges::max(corners) >= std::ssize(mesh.vertices)) throw bad_index(face);
      add_polygon(mesh, corners);
    }
    return mesh;
  }

 private:
  InputError bad_index(std::size_t face) const {
    return InputError{fmt::format("{}: face {} has an index that is no vertex's", source_, face + 1)};
  }

  std::string source_;
  std::vector<std::int32_t> corners_;
  std::vector<std::size_t> ends_;  ///< Of each face's corners.
};

}  // namespace bluecap
