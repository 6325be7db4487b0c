#include "geometry/voronoi.hpp"

namespace bluecap {
namespace {

/// A corner this close to a bisector, relative to the points' distance, is on it. Four points on a circle
/// then meet in one corner, as on a grid.
constexpr double tolerance = 1e-9;

double dot(Vector2 a, Vector2 b) { return a.x * b.x + a.y * b.y; }

}  // namespace

void VoronoiCell::fill_domain(const Geometry& geometry, const Position& site) {
  const double width = geometry.extent(0);
  const double height = geometry.extent(1);
  if (geometry.is_periodic()) {  // the site's own images bound its cell
    sides_ = {{{-width / 2, -height / 2}, {0, -height}},
              {{width / 2, -height / 2}, {width, 0}},
              {{width / 2, height / 2}, {0, height}},
              {{-width / 2, height / 2}, {-width, 0}}};
  } else {
    const Vector2 low{-site[0], -site[1]};
    const Vector2 high{low.x + width, low.y + height};
    sides_ = {{low, {}}, {{high.x, low.y}, {}}, {high, {}}, {{low.x, high.y}, {}}};
  }
  radius2_ = width * width + height * height;
}

void VoronoiCell::cut_out(const KdTree& tree, const KdTree::Entry& site) {
  fill_domain(tree.geometry(), site.place);

  // A point cuts the cell only if it is nearer to some corner than the site is.
  const auto wanted = [&](const Box& box, const Position& origin) {
    const double gap2 = box.distance2(origin);
    if (gap2 > 4 * radius2_ || sides_.empty()) return false;
    return gap2 == 0 || std::ranges::any_of(sides_, [&](const Side& side) {
             return box.distance2({origin[0] + side.corner.x, origin[1] + side.corner.y, 0}) <
                    dot(side.corner, side.corner);
           });
  };
  tree.search(site.place, wanted, [&](std::span<const KdTree::Entry> others, const Position& origin) {
    for (const auto& [place, index] : others) {
      const Vector2 offset{place[0] - origin[0], place[1] - origin[1]};
      const double gap2 = dot(offset, offset);
      if (gap2 == 0 && index < site.index) sides_.clear();
      if (gap2 > 0 && gap2 < 4 * radius2_) clip(offset);
    }
  });
}

void VoronoiCell::cut_again_in_order(const Geometry& geometry, const Position& site) {
  if (sides_.empty()) return;
  // Whether a side within the tolerance survives depends on the order too, so the shortest are left out.
  const double least_length2 = 1e-12 * radius2_;
  std::vector<Vector2> neighbours;
  for (std::size_t i = 0; i < sides_.size(); ++i) {
    const Vector2 end = sides_[(i + 1) % sides_.size()].corner;
    const Vector2 along{end.x - sides_[i].corner.x, end.y - sides_[i].corner.y};
    if (!sides_[i].is_wall() && dot(along, along) > least_length2) neighbours.push_back(sides_[i].neighbour);
  }
  std::ranges::sort(neighbours, {}, [](Vector2 offset) { return std::pair(offset.x, offset.y); });
  fill_domain(geometry, site);
  for (const Vector2 neighbour : neighbours) clip(neighbour);
}

void VoronoiCell::clip(Vector2 neighbour) {
  const double half = dot(neighbour, neighbour) / 2;
  const double slack = tolerance * half;
  const auto beyond = [&](const Side& side) { return dot(side.corner, neighbour) - half; };
  if (std::ranges::none_of(sides_, [&](const Side& side) { return beyond(side) > slack; })) return;

  scratch_.clear();
  for (std::size_t i = 0; i < sides_.size(); ++i) {
    const Side& from = sides_[i];
    const Side& to = sides_[i + 1 < sides_.size() ? i + 1 : 0];
    const double start = beyond(from);
    const double end = beyond(to);
    if (start <= slack)
      scratch_.push_back({from.corner, start >= -slack && end > slack ? neighbour : from.neighbour});
    if (std::min(start, end) < -slack && std::max(start, end) > slack) {
      const double t = start / (start - end);
      scratch_.push_back({{from.corner.x + t * (to.corner.x - from.corner.x),
                           from.corner.y + t * (to.corner.y - from.corner.y)},
                          start < 0 ? neighbour : from.neighbour});
    }
  }
  sides_.swap(scratch_);
  radius2_ = 0;
  for (const Side& side : sides_) radius2_ = std::max(radius2_, dot(side.corner, side.corner));
}

Moments VoronoiCell::moments() const {
  Moments sums;
  for (std::size_t i = 0; i < sides_.size(); ++i) {
    const Vector2 a = sides_[i].corner;
    const Vector2 b = sides_[(i + 1) % sides_.size()].corner;
    const double area = (a.x * b.y - a.y * b.x) / 2;
    sums.mass += area;
    sums.first.x += area * (a.x + b.x) / 3;
    sums.first.y += area * (a.y + b.y) / 3;
    sums.second += area * (dot(a, a) + dot(a, b) + dot(b, b)) / 6;
  }
  return sums;
}

}  // namespace bluecap
