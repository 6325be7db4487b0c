#include "operations/stipple.hpp"

#include <fmt/format.h>

#include <bluecap/error.hpp>
#include <numeric>

#include "base/setting.hpp"
#include "density/pen.hpp"
#include "geometry/region.hpp"
#include "geometry/tour.hpp"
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
  sort_sets(team, dots, [&](const PointSet& all) {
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

Demand demand(const StippleRequest& request, int ranks) {
  return request.demand(DomainOutline::of(sheet), false, ranks);
}

StippleProblem resolve(const Team& team, const StippleRequest& asked, Observer& observer) {
  // 1. Check what can be checked without the picture.
  StippleRequest request = asked;
  const std::optional<Pen> pen = pen_of(request);
  std::int64_t& count = request.sampler.points;
  const std::optional<double> distance = request.sampler.min_distance;
  if (count != 0 || !(pen || distance)) request.check(team, DomainOutline::of(sheet), false);
  warn_of_unused(request.sampler, observer);
  if (request.line && request.order == Order::progressive)
    throw InputError(fmt::format("{} follows a tour, so it does not go with {}", setting("line"),
                                 setting("order", "progressive")));
  if (request.line) request.order = Order::tour;

  // 2. Read its ink, which with a pen or a least distance gives the count.
  Raster ink = DensityInput{{}, {}, nullptr, request.picture, request.tone}.load_ink(team, observer);
  if (pen) suit_count(*pen, ink, count, observer);
  if (count == 0 && distance) {
    const double as_black = sum_of(ink) * cell_area(ink) / std::ranges::max(ink.values);
    count = count_for_distance(*distance / request.size, packing_distance(as_black, 2, 1), 2);
  }
  request.check(team, DomainOutline::of(sheet), false);
  ink = subdivide(std::move(ink), count);
  if (request.sharpen > 0) {
    const double spacing_in_black = std::sqrt(sum_of(ink) / static_cast<double>(count));
    ink = sharpened(std::move(ink), request.sharpen, spacing_in_black);
  }
  // 3. Find the dots' radius, and the density that gives the picture's tone with it.
  const double inked_area = sum_of(ink) * cell_area(ink);
  const double radius =
      pen ? pen->least_radius : (request.radius ? *request.radius / request.size : dot_radius(ink, count));
  Raster tones = request.most_radius ? ink : Raster();
  const std::shared_ptr<const Density> density =
      density_of(team, pen ? density_for(*pen, std::move(ink)) : std::move(ink), sheet);
  const Stipple preview{{{{density->space(), 1, count}, {}}}, radius};
  return {std::move(request), density, preview, pen, std::move(tones), inked_area};
}

Stipple stipple(const Team& team, const StippleProblem& problem, Observer& observer) {
  const auto& [request, density, preview, pen, tones, inked_area] = problem;
  SetsRequest sets = request;
  if (sets.sampler.min_distance) *sets.sampler.min_distance /= request.size;
  Stipple result{make_sets(team, *density, sets, observer), preview.radius};
  if (request.order == Order::progressive) sort_sets(team, result.dots.ensemble, progressively(*density, 0));
  const double length = request.order == Order::tour ? sort_for_pen(team, result.dots.ensemble) : 0;
  if (request.line && !pen && !request.radius && length > 0)
    result.radius = std::min(inked_area / length / 2, preview.radius);
  if (pen && request.most_radius) size_dots(team, *pen, tones, result);
  return result;
}

Stipple in_units(const StippleRequest& request, Stipple stipple) {
  if (request.units == StippleUnits::picture) return stipple;
  Ensemble& dots = stipple.dots.ensemble;
  const auto& extent = dots.shape.space.extent;
  dots.shape.region = Region{{}, {extent[0] * request.size, extent[1] * request.size, 0}};
  convert_to_region(*dots.shape.region, sheet.domain, dots.coordinates);
  stipple.radius *= request.size;
  for (double& radius : stipple.radii) radius *= request.size;
  return stipple;
}

}  // namespace bluecap::operations
