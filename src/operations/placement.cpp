#include "operations/placement.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <bluecap/error.hpp>
#include <limits>

namespace bluecap::operations {
namespace {

/// A point's length may be off by this, as in a file with few digits.
constexpr double sphere_tolerance = 1e-3;
/// A wall of a box whose side is not 1 may be off by this, as in a file of float32.
constexpr double wall_tolerance = 1e-6;
constexpr double rounding = 1e-14;

double length(const double* point) { return std::sqrt(distance2({point[0], point[1], point[2]}, {})); }

bool are_directions(const RawPoints& raw) {
  if (raw.dim != 3) return false;
  const std::vector<double> coordinates = raw.read({0, std::min<std::int64_t>(raw.points, 256)});
  for (std::size_t i = 0; i < coordinates.size(); i += 3) {
    if (!(std::abs(length(&coordinates[i]) - 1) < sphere_tolerance)) return false;
  }
  return coordinates.size() > 6 || std::ranges::min(coordinates) < 0;
}

Space choose_space(const RawPoints& raw, const Placement& placement) {
  Space space =
      raw.space ? *raw.space : Space{are_directions(raw) ? Domain::sphere : placement.fallback, raw.dim};
  space.domain = placement.domain.value_or(space.domain);
  space.extent = placement.extent.value_or(space.extent);
  if (!Geometry(space).has_walls()) space.extent = Space().extent;
  if (!Geometry(space).is_flat() && space.dim != 3) {
    throw InputError(
        fmt::format("{}: points on the sphere have 3 coordinates, but these have {}", raw.name, space.dim));
  }
  return space;
}

}  // namespace

PlacedPoints::PlacedPoints(RawPoints raw, const Placement& placement)
    : raw_(std::move(raw)), geometry_(choose_space(raw_, placement)), advice_(placement.advice) {
  if (placement.bounds) {
    origin_.fill((*placement.bounds)[0]);
    span_ = (*placement.bounds)[1] - origin_[0];
  } else if (placement.rescale && geometry_.is_flat()) {
    fit_bounding_box();
  }
}

/// Along each axis the box is padded by half the mean gap between distinct coordinates. So on a torus the
/// outermost points do not fall on each other, and a grid stays a grid.
void PlacedPoints::fit_bounding_box() {
  const std::vector<double> all = raw_.read({0, raw_.sets * raw_.points});
  span_ = std::numeric_limits<double>::min();
  for (int axis = 0; axis < raw_.dim; ++axis) {
    std::vector<double> values;
    for (std::size_t i = axis; i < all.size(); i += raw_.dim) {
      if (std::isfinite(all[i])) values.push_back(all[i]);
    }
    if (values.empty()) continue;
    std::ranges::sort(values);
    values.erase(std::unique(values.begin(), values.end()), values.end());
    const double length = values.back() - values.front();
    const double gap = length / std::max(static_cast<double>(values.size() - 1), 1.0);
    origin_[axis] = values.front() - gap / 2;
    span_ = std::max(span_, (length + gap) / geometry_.extent(axis));
  }
}

void PlacedPoints::place(double* point, std::int64_t index) const {
  const auto refuse = [&](std::string_view cause) {
    const std::string where = raw_.lines.empty()
                                  ? fmt::format("set {}, point {}", index / raw_.points, index % raw_.points)
                                  : fmt::format("line {}", raw_.lines[index]);
    return InputError(
        fmt::format("{}, {}: ({}) {}", raw_.name, where, fmt::join(point, point + raw_.dim, ", "), cause));
  };
  if (!std::all_of(point, point + raw_.dim, [](double x) { return std::isfinite(x); }))
    throw refuse("is not finite: it has a NaN or an infinity");
  if (!geometry_.is_flat()) {
    const double norm = length(point);
    if (std::abs(norm - 1) > sphere_tolerance) throw refuse("is not on the unit sphere");
    for (int axis = 0; axis < 3 && std::abs(norm - 1) > rounding; ++axis) point[axis] /= norm;
    return;
  }
  Position scaled{};
  for (int axis = 0; axis < raw_.dim; ++axis) {
    const double side = geometry_.extent(axis);
    scaled[axis] = (point[axis] - origin_[axis]) / span_;
    if (scaled[axis] >= -rounding && scaled[axis] <= side + (side < 1 ? wall_tolerance : rounding)) continue;
    throw refuse(
        fmt::format("is outside the domain, whose {} is from 0 to {}. {}", "xyz"[axis], side, advice_));
  }
  std::copy_n(geometry_.project(scaled).begin(), raw_.dim, point);
}

std::vector<double> PlacedPoints::read(Range points) const {
  std::vector<double> coordinates = raw_.read(points);
  for (std::int64_t i = 0; i < points.size(); ++i) place(&coordinates[i * raw_.dim], points.first + i);
  return coordinates;
}

}  // namespace bluecap::operations
