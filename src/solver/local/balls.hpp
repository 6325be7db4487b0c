#pragma once

#include <vector>

#include "solver/local/cell_graph.hpp"

namespace bluecap {

struct Ball {
  Point centre{};
  float radius = 0;
};

template <class Metric>
inline bool overlap(const Ball& a, const Ball& b, const Metric& metric) {
  float gap2 = 0;
  for (int axis = 0; axis < 3; ++axis) {
    const auto gap = static_cast<float>(metric.gap(a.centre[axis], b.centre[axis], axis));
    gap2 += gap * gap;
  }
  return gap2 < (a.radius + b.radius) * (a.radius + b.radius);
}

inline bool overlap(const Ball& a, const Ball& b, const Frame& frame) {
  return frame.with_metric([&](const auto& metric) { return overlap(a, b, metric); });
}

/// A ball that holds all of `balls`, with some slack for rounding errors.
Ball enclose(std::span<const Ball> balls, const Frame& frame);

/// How a cell's bounding ball is chosen.
struct BoundingRule {
  float inflation = 1;  ///< A factor on the radius, so that the ball still holds the cell after some drift.
  bool about_site = false;  ///< Centre it on the site, and not on the centroid, which gives a smaller ball.
  float slack = 1;          ///< More keeps more of a large cell's pairs with small ones.
};

/// Measures the radius of the cell's ball, and stores it in Cell::reach2, from which ball_of() recovers it.
void compute_bounds(Cell& cell, const Frame& frame, BoundingRule bounding);

/// The ball of a cell that has not changed since compute_bounds(). A swap between two cells can lower the
/// energy only if the balls about their sites overlap.
Ball ball_of(const Cell& cell, const Frame& frame, BoundingRule bounding);

/// Whether `large` may exchange with the cell in `small`, a ball that overlaps its own and is no larger.
/// A cell that spans a hole in the density has a ball over thousands of cells, but meets few of them.
bool may_exchange(const Cell& large, const Ball& own, const Ball& small, BoundingRule bounding,
                  const Frame& frame, Tally& work);

/// False only if may_exchange() is false for every ball within `group`.
bool may_reach(const Cell& large, const Ball& own, const Ball& group, BoundingRule bounding,
               const Frame& frame, Tally& work);

/// A bounding volume hierarchy. It groups consecutive balls, so those should be close together.
class BallTree {
 public:
  BallTree(std::span<const Ball> balls, const Frame& frame);

  /// Appends, in rising order, the balls that overlap `query`.
  void find(const Ball& query, std::vector<std::int32_t>& found) const;

  /// A ball that encloses this one and some dozens of those before and after it. Null if there are too few.
  const Ball* group_of(std::int32_t ball) const;

  /// The overlapping pairs {j, i} with i in `queries`. If j is in `queries` too, only the pair with j < i is
  /// listed. They are sorted by i and then by j.
  std::vector<CellPair> overlaps(Range queries) const;

 private:
  template <class Metric>
  void descend(std::size_t level, std::size_t first, const Ball& query, const Metric& metric,
               std::vector<std::int32_t>& found) const;

  Frame frame_;
  std::span<const Ball> balls_;
  std::vector<std::vector<Ball>>
      levels_;  ///< From the leaves up. Each ball encloses a run of the level below.
};

}  // namespace bluecap
