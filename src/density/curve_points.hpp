#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <span>

#include "geometry/geometry.hpp"

namespace bluecap {

/// For each of the `steps` of Hilbert<dim>, writes the centre of the cell that the curve is in, times
/// `scale`. In the plane the cells are of 2^`depth` along each axis, and in a solid they are the finest.
void curve_points(int dim, int depth, const Position& scale, std::span<const std::int64_t> steps,
                  std::span<Position> places);

/// The same for the steps `step_of(i)`, which it asks for in order.
template <class StepOf>
void curve_points(int dim, int depth, const Position& scale, std::span<Position> places, StepOf step_of) {
  std::array<std::int64_t, 256> steps;
  for (std::size_t first = 0; first < places.size(); first += steps.size()) {
    const std::size_t count = std::min(steps.size(), places.size() - first);
    for (std::size_t i = 0; i < count; ++i) steps[i] = step_of(first + i);
    curve_points(dim, depth, scale, std::span(steps).first(count), places.subspan(first, count));
  }
}

}  // namespace bluecap
