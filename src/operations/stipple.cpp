#include "operations/stipple.hpp"

#include <fmt/format.h>

#include <bluecap/error.hpp>
#include <numeric>

#include "base/limits.hpp"
#include "density/raster_density.hpp"
#include "geometry/region.hpp"
#include "geometry/tour.hpp"
#include "operations/load_density.hpp"
#include "operations/ordering.hpp"
#include "samplers/least_distance.hpp"

namespace bluecap::operations {
namespace {

constexpr Space sheet{Domain::box, 2};

double sum_of(const Raster& raster) {
  return std::accumulate(raster.values.begin(), raster.values.end(), 0.0);
}
double cell_area(const Raster& raster) { return std::pow(raster.cells_per_unit(0), -2); }

/// Without one, the density is the ink itself.
std::optional<Pen> pen_of(const StippleRequest& request) {
  if (!(request.sharpen >= 0 && request.sharpen <= StippleRequest::most_sharpen))
    throw InputError(
        fmt::format("{} must be from 0 to {}", setting("sharpen"), StippleRequest::most_sharpen));
  if (request.pen && request.radius)
    throw InputError(fmt::format("give {} or {}, not both", setting("pen"), setting("radius")));
  if (request.line && request.most_radius)
    throw InputError(fmt::format("{} has one width, so {} cannot vary", setting("line"), setting("radius")));
  if (!request.pen && !request.most_radius) return {};
  const double least = request.pen ? *request.pen / 2 : request.radius.value_or(0);
  const Pen pen{least / request.size, request.most_radius.value_or(least) / request.size, request.line};
  if (!(pen.least_radius > 0 && pen.least_radius <= pen.most_radius && pen.most_radius < 1))
    throw InputError(fmt::format("{} must be above 0 and fit on the sheet{}",
                                 setting(request.pen ? "pen" : "radius"),
                                 request.pen ? "" : ", with the least first"));
  return pen;
}

/// The count that gives the picture's tone.
double count_for(const Pen& pen, const Raster& ink) {
  double count = 0;
  for (const float value : ink.values) count += pen.dots_per_area(value);
  return std::clamp(std::round(count * cell_area(ink)), 1.0, 1e18);
}

/// Settles the count, unless it is given.
void suit_count(const Pen& pen, const Raster& ink, std::int64_t& count, Observer& observer) {
  const double suited = count_for(pen, ink);
  if (count == 0) count = static_cast<std::int64_t>(suited);
  if (std::abs(static_cast<double>(count) / suited - 1) < 0.05) return;
  observer.warn(fmt::format(
      "dots of this size give the picture's tone when there are {:.0f}, so {} are too {}; leave out {}",
      suited, count, static_cast<double>(count) < suited ? "pale" : "dark", setting("points")));
}

Raster density_for(const Pen& pen, Raster ink) {
  const double scale = pen.least_radius * pen.most_radius;  // keeps the values near 1
  for (float& value : ink.values) value = static_cast<float>(scale * pen.dots_per_area(value));
  return ink;
}

/// Returns the tour's length.
double sort_for_pen(const Team& team, Ensemble& dots) {
  double length = 0;
  sort_sets(team, dots, [&](const PointSet& all, std::int64_t /*set*/, Range /*places*/) {
    std::vector<std::int32_t> tour = short_path(all);
    for (std::size_t i = 1; i < tour.size(); ++i)
      length += std::hypot(all[tour[i]][0] - all[tour[i - 1]][0], all[tour[i]][1] - all[tour[i - 1]][1]);
    return tour;
  });
  return team.max(length);
}

void size_dots(const Team& team, const Pen& pen, const Raster& ink, Stipple& stipple) {
  const Ensemble& dots = stipple.dots.ensemble;
  ExactSum sum;
  for (std::size_t i = 0; i < dots.coordinates.size(); i += 2) {
    stipple.radii.push_back(
        pen.radius_at(ink.values[ink.cell_at({dots.coordinates[i], dots.coordinates[i + 1], 0})]));
    sum += stipple.radii.back();
  }
  stipple.radius = team.total(sum) / static_cast<double>(dots.shape.points);
}

}  // namespace

StippleProblem resolve(const Team& team, const StippleRequest& request, Observer& observer) {
  // 1. Check what can be checked without the picture.
  const std::optional<Pen> pen = pen_of(request);
  SamplerOptions sampler = request.sampler;
  std::int64_t& count = sampler.points;
  if (sampler.min_distance) *sampler.min_distance /= request.size;
  if (count == 0 && !pen && !sampler.min_distance)
    throw InputError("give the number of points with " + setting("points"));
  if (request.line && request.order == Order::progressive)
    throw InputError(fmt::format("{} follows a tour, so it does not go with {}", setting("line"),
                                 setting("order", "progressive")));

  // 2. Read its ink, which with a pen or a least distance gives the count.
  Raster ink = load_ink(team, request.picture, request.tone, observer);
  if (pen) suit_count(*pen, ink, count, observer);
  const bool distance_counts = count == 0;
  if (distance_counts) {
    const double filled =
        sum_of(ink) / (std::ranges::max(ink.values) * static_cast<double>(ink.values.size()));
    count =
        count_for_distance(sampler.min_distance.value(), Geometry({Domain::box, 2, ink.extent(2)}), filled);
  }
  limits::require("points", count, 1, limits::points);
  ink = subdivide(std::move(ink), count);
  if (request.sharpen > 0) {
    const double spacing_in_black = std::sqrt(sum_of(ink) / static_cast<double>(count));
    ink = sharpened(std::move(ink), request.sharpen, spacing_in_black);
  }
  // 3. Find the dots' radius, and the density that gives the picture's tone with it.
  StippleProblem problem;
  problem.order = request.line ? Order::tour : request.order;
  if (request.line && !pen && !request.radius) problem.line_ink = sum_of(ink) * cell_area(ink);
  if (request.most_radius) std::tie(problem.growing, problem.tones) = std::tie(pen, ink);
  if (pen) ink = density_for(*pen, std::move(ink));
  const double held = require_raster_memory(team, ink);
  const auto density = std::make_shared<const RasterDensity>(std::move(ink), sheet);
  if (distance_counts)
    count = std::max(count, narrow_count_for_distance(sampler.min_distance.value(), *density));
  problem.radius =
      pen ? pen->least_radius
          : (request.radius ? *request.radius / request.size : dot_radius(*density->raster(), count));
  problem.sets = {density, sampler};
  problem.sets.check(observer);
  problem.demand =
      problem.sets.demand(problem.order, held + 4 * static_cast<double>(problem.tones.values.size()));

  const Position& extent = density->space().extent;
  problem.shape = {{density->space()}, 1, count};
  problem.shape.density.raster = {density, density->raster()};
  if (request.units == StippleUnits::mm)
    problem.shape.region = {{}, {extent[0] * request.size, extent[1] * request.size, 0}};
  return problem;
}

Stipple stipple(const Team& team, const StippleProblem& problem, Observer& observer,
                Checkpoints* checkpoints) {
  problem.demand.require(team);
  Stipple result{make_sets(team, problem.sets, checkpoints, observer), problem.radius};
  Ensemble& dots = result.dots.ensemble;
  if (problem.order == Order::progressive) sort_sets(team, dots, progressively(problem.sets));
  const double length = problem.order == Order::tour ? sort_for_pen(team, dots) : 0;
  if (problem.line_ink > 0 && length > 0)
    result.radius = std::min(problem.line_ink / length / 2, problem.radius);
  if (problem.growing) size_dots(team, *problem.growing, problem.tones, result);
  return result;
}

Stipple in_units(const StippleProblem& problem, Stipple stipple) {
  stipple.dots.ensemble.shape = problem.shape;
  problem.sets.density->deliver(stipple.dots.ensemble);
  const double size = Units::of(problem.shape.region).length;
  stipple.radius *= size;
  for (double& radius : stipple.radii) radius *= size;
  return stipple;
}

}  // namespace bluecap::operations
