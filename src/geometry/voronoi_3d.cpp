#include "geometry/voronoi_3d.hpp"

namespace bluecap {
namespace {

/// A corner this close to a bisector, relative to the points' distance, is on it.
constexpr double on_bisector = 1e-10;
/// Unit vectors are not known any better than this.
constexpr double direction_error = 1e-15;

Position unit_vector(const Position& vector) { return scaled(vector, 1 / length(vector)); }

/// Returns the hemisphere that is nearer to the site than to another point.
HalfSpace nearer_hemisphere(const KdTree::Entry& site, const KdTree::Entry& other) {
  // The two lengths differ by rounding, which would tilt the bisector of close points unless it is taken out.
  const Position sum = advanced(site.place, other.place);
  Position gap = difference(other.place, site.place);
  if (dot(sum, sum) > 1) gap = advanced(gap, sum, -dot(gap, sum) / dot(sum, sum));
  const double distance = length(gap);
  // Of two points that only rounding tells apart, the first has the cell.
  if (distance < direction_error) return {.normal = {}, .offset = other.index < site.index ? -1.0 : 1.0};
  return {scaled(gap, 1 / distance), 0, on_bisector * distance + direction_error,
          static_cast<std::int64_t>(other.index)};
}

}  // namespace

void SolidCell::add_face(const HalfSpace& side) {
  if (count_ == faces_.size()) faces_.emplace_back();
  Face& face = faces_[count_];
  const Position& normal = side.normal;
  const Position across =
      unit_vector(cross(normal, std::abs(normal[0]) < 0.5 ? Position{1, 0, 0} : Position{0, 1, 0}));
  const Position along = cross(normal, across);
  // The face is what the others leave of a square that is larger than the cell.
  face.side = side;
  face.corners.clear();
  const double reach = 2 * std::sqrt(radius2_);
  for (const double way : {reach, -reach}) {
    face.corners.push_back({advanced(scaled(normal, side.offset), across, way)});
    face.corners.push_back({advanced(scaled(normal, side.offset), along, way)});
  }
  for (std::size_t i = count_++; i-- > 0;) {
    faces_[i].side.clip(faces_[count_ - 1].corners);
    side.clip(faces_[i].corners);
  }
  for (std::size_t i = count_; i-- > 0;) {
    if (faces_[i].corners.empty()) std::swap(faces_[i], faces_[--count_]);
  }
}

void SolidCell::clip(const Position& neighbour) {
  const double distance2 = dot(neighbour, neighbour);
  if (distance2 == 0 || distance2 >= 4 * radius2_) return;
  const HalfSpace nearer{neighbour, distance2 / 2, on_bisector * distance2};
  const auto is_cut = [&](const Face& face) { return nearer.cuts(face.corners); };
  if (std::ranges::none_of(std::span(faces_).first(count_), is_cut)) return;
  add_face({unit_vector(neighbour), std::sqrt(distance2) / 2});
  radius2_ = 0;
  for (const Face& face : std::span(faces_).first(count_)) {
    for (const Corner& corner : face.corners) radius2_ = std::max(radius2_, dot(corner.place, corner.place));
  }
}

/// A point cuts the cell only if it is nearer to some corner than the site is.
bool SolidCell::has_corner_near(const Box& box, const Position& origin) const {
  const double gap2 = box.distance2(origin);
  if (gap2 == 0 || gap2 >= 4 * radius2_) return gap2 == 0;
  return std::ranges::any_of(std::span(faces_).first(count_), [&](const Face& face) {
    return std::ranges::any_of(face.corners, [&](const Corner& corner) {
      return box.distance2(advanced(origin, corner.place)) < dot(corner.place, corner.place);
    });
  });
}

double SolidCell::measure(const KdTree& tree, const KdTree::Entry& site) {
  // 1. Start with the whole domain. A 1D one is taken for a rod that is as thick as the mean spacing.
  const Geometry& geometry = tree.geometry();
  const double thickness = geometry.packing_distance(std::ssize(tree.entries()));
  count_ = 0;
  radius2_ = 3;
  for (int wall = 0; wall < 6; ++wall) {
    const int axis = wall / 2;
    const double side = axis < geometry.dim() ? geometry.extent(axis) : thickness;
    const double below = geometry.wraps(axis) ? side / 2 : site.place[axis];
    Position normal{};
    normal[axis] = wall % 2 == 0 ? -1 : 1;
    add_face({normal, wall % 2 == 0 ? below : side - below});
  }

  // 2. Cut it by the nearest points first, after which few others can.
  find_nearest(tree, site.place, HUGE_VAL, geometry.dim() == 3 ? 20 : 4, nearest_);
  for (const Nearby& near : nearest_) clip(geometry.displacement(site.place, near.entry->place));
  const double searched2 = nearest_.back().distance2;
  int sharers = 0;
  tree.search(
      site.place, [&](const Box& box, const Position& origin) { return has_corner_near(box, origin); },
      [&](std::span<const KdTree::Entry> others, const Position& origin) {
        for (const KdTree::Entry& other : others) {
          const Position offset = difference(other.place, origin);
          sharers += dot(offset, offset) == 0 ? 1 : 0;
          if (dot(offset, offset) >= searched2 || geometry.shortest_period() < 2 * std::sqrt(searched2))
            clip(offset);
        }
      });

  // 3. Add up the pyramids over its faces.
  double volume = 0;
  for (const auto& [side, corners] : std::span(faces_).first(count_)) {
    for (std::size_t i = 2; i < corners.size(); ++i) {
      const Position twice_area = cross(difference(corners[i - 1].place, corners[0].place),
                                        difference(corners[i].place, corners[0].place));
      volume += side.offset * dot(twice_area, side.normal) / 6;
    }
  }
  return volume / (sharers * std::pow(thickness, 3 - geometry.dim()));
}

Facet spherical_cell(const KdTree& tree, const KdTree::Entry& site, Facet tile) {
  const auto may_cut = [&](const Box& box, const Position& /*origin*/) {
    return std::ranges::any_of(tile, [&](const Corner& corner) {
      return box.distance2(corner.place) <= distance2(corner.place, site.place) * (1 + 1e-15);
    });
  };
  tree.search(site.place, may_cut, [&](std::span<const KdTree::Entry> others, const Position& /*origin*/) {
    for (const KdTree::Entry& other : others) {
      if (tile.empty() || !nearer_hemisphere(site, other).clip(tile)) continue;
      for (Corner& corner : tile) corner.place = unit_vector(corner.place);
    }
  });
  return tile;
}

// A triangle's area is that of Van Oosterom and Strackee (1983).
double spherical_cell_area(const KdTree& tree, const KdTree::Entry& site) {
  double area = 0;
  for (int octant = 0; octant < 8; ++octant) {
    Facet tile(3);
    for (int axis = 0; axis < 3; ++axis) tile[axis].place[axis] = (octant >> axis) % 2 == 0 ? 1 : -1;
    const Facet part = spherical_cell(tree, site, std::move(tile));
    for (std::size_t i = 2; i < part.size(); ++i) {
      const Position& a = part[0].place;
      const Position& b = part[i - 1].place;
      const Position& c = part[i].place;
      area += 2 * std::atan2(std::abs(dot(a, cross(difference(b, a), difference(c, a)))),
                             1 + dot(a, b) + dot(b, c) + dot(c, a));
    }
  }
  return area;
}

}  // namespace bluecap
