#pragma once

#include <bluecap/inside.hpp>

#include "geometry/chart.hpp"
#include "geometry/shells.hpp"

namespace bluecap {

/// The inside of a mesh or of polygons, in the coordinates of its chart. A place is inside if the faces wind
/// round it, so parts that overlap count once. Where a mesh has holes, most of six rays must say so.
class Interior {
 public:
  /// A stretch of a line along x.
  struct Span {
    double from;
    double to;
  };

  /// The shapes have been checked, and polygons in degrees unwrapped.
  Interior(Mesh mesh, const Chart& chart, Cavities cavities);
  Interior(const Polygons& polygons, const Chart& chart);

  const Chart& chart() const { return chart_; }
  const FaceTree& boundary() const { return boundary_; }
  int dim() const { return boundary_.dim(); }
  bool is_closed() const { return is_closed_; }

  /// Strictly, by the chart's margin.
  bool contains(const Position& place) const;

  /// The parts of a line along x that are inside, in order.
  std::vector<Span> spans(double y, double z) const;

  /// A place that it contains, just inside the nearest face. Unset if there is none, as beside a stray sheet.
  std::optional<Position> just_inside(const Position& place) const;

 private:
  void keep_polygons_crossings(std::vector<FaceTree::Crossing>& crossed) const;
  /// In order along the line, and signed in 2D too.
  std::vector<FaceTree::Crossing> crossings(const Position& through, int axis, double end) const;
  bool wins_vote(const Position& place) const;
  std::vector<Span> spans_by_vote(double y, double z, std::span<const FaceTree::Crossing> crossed) const;

  Chart chart_;
  bool is_closed_ = true;
  FaceTree boundary_;
  std::vector<std::int32_t> outline_of_;  ///< For each ring, the first ring of its polygon.
};

}  // namespace bluecap
