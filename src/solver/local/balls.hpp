#pragma once

#include <vector>

#include "solver/local/sweep.hpp"

namespace bluecap {

struct Ball {
  Point centre{};
  float radius = 0;
};

inline bool overlap(const Ball& a, const Ball& b) {
  float gap2 = 0;
  for (int axis = 0; axis < 3; ++axis) {
    const auto gap = static_cast<float>(difference(a.centre[axis], b.centre[axis]));
    gap2 += gap * gap;
  }
  return gap2 < (a.radius + b.radius) * (a.radius + b.radius);
}

/// A ball that holds all of `balls`, with room for rounding.
Ball enclose(std::span<const Ball> balls);

/// How to draw the ball round a cell.
struct Margin {
  float scale = 1;          ///< Of the radius. It covers the cell's drift while the ball is in use.
  bool about_site = false;  ///< Or else about the centroid, which is tighter while the two differ.
};

/// Measures how far a cell reaches from the centre of its ball, and leaves that in reach2.
void survey(Cell& cell, int dim, Margin margin);

/// Of a cell that has not changed since its survey. Two cells can gain from a swap only if balls about
/// their sites overlap.
Ball ball_of(const Cell& cell, Margin margin);

/// Whether `large` may exchange with the cell in `small`, a ball that overlaps its own and is no larger.
/// A cell that spans a hole in the density has a ball over thousands of cells, but meets few of them.
bool may_exchange(const Cell& large, const Ball& own, const Ball& small, int dim);

/// A hierarchy over runs of balls, which should lie roughly along a curve.
class BallTree {
 public:
  explicit BallTree(std::span<const Ball> balls);

  /// Appends, in rising order, the balls that overlap `query`.
  void find(const Ball& query, std::vector<std::int32_t>& found) const;

  /// Every {j, i} for which ball i, of those in `queries`, overlaps a ball j that is below it or past
  /// `queries`. They are sorted by i and then by j.
  std::vector<CellPair> overlaps(Range queries) const;

 private:
  void descend(std::size_t level, std::size_t first, const Ball& query,
               std::vector<std::int32_t>& found) const;

  std::span<const Ball> balls_;
  std::vector<std::vector<Ball>> levels_;  ///< Each encloses runs of the one before; the first, of balls_.
};

}  // namespace bluecap
