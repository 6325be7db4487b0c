#include "operations/stipple.hpp"

#include <fmt/format.h>

#include <numeric>

#include "base/setting.hpp"
#include "density/pen.hpp"
#include "geometry/tour.hpp"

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

/// The root finds the tour. Returns its length.
double sort_for_pen(const Team& team, Ensemble& dots) {
  const auto own = std::ssize(dots.coordinates);
  const PointSet all{dots.shape.space, team.repartition(std::move(dots.coordinates),
                                                        team.is_root() ? 2 * dots.shape.points : 0)};
  std::vector<double> sorted;
  double length = 0;
  team.on_root([&] {
    for (const std::int32_t dot : short_path(all)) {
      if (!sorted.empty()) length += std::hypot(all[dot][0] - sorted.end()[-2], all[dot][1] - sorted.back());
      sorted.insert(sorted.end(), {all[dot][0], all[dot][1]});
    }
  });
  dots.coordinates = team.repartition(std::move(sorted), own);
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

Demand demand(const StippleRequest& request, int ranks) { return request.demand(sheet, false, ranks); }

Stipple stipple(const Team& team, StippleRequest& request, Observer& observer,
                const Approval<Stipple>& approve) {
  const std::optional<Pen> pen = pen_of(request);
  std::int64_t& count = request.sampler.points;
  if (count != 0 || !pen) request.check(team, sheet, false);
  warn_of_unused(request.sampler, {}, observer);
  if (request.line) request.order = Order::tour;

  Raster ink = DensityInput{{}, {}, nullptr, request.picture, request.tone}.load_ink(team, observer);
  if (pen) suit_count(*pen, ink, count, observer);
  request.check(team, sheet, false);
  ink = subdivide(std::move(ink), count);
  if (request.sharpen > 0) {
    const double spacing_in_black = std::sqrt(sum_of(ink) / static_cast<double>(count));
    ink = sharpened(std::move(ink), request.sharpen, spacing_in_black);
  }
  const double inked_area = sum_of(ink) * cell_area(ink);
  const double radius =
      pen ? pen->least_radius : (request.radius ? *request.radius / request.size : dot_radius(ink, count));
  const Raster tones = request.most_radius ? ink : Raster();
  const auto density = density_of(team, pen ? density_for(*pen, std::move(ink)) : std::move(ink), sheet);

  Stipple result{{{{density->space(), 1, count}, {}}}, radius};
  if (approve) approve(result);
  result.dots = make_sets(team, *density, request, observer);
  const double length = request.order == Order::tour ? sort_for_pen(team, result.dots.ensemble) : 0;
  if (request.line && !pen && !request.radius && length > 0)
    result.radius = std::min(inked_area / length / 2, radius);
  if (pen && request.most_radius) size_dots(team, *pen, tones, result);
  return result;
}

}  // namespace bluecap::operations
