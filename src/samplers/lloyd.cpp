#include "samplers/lloyd.hpp"

#include <fmt/format.h>

#include "base/stopwatch.hpp"
#include "parallel/threads.hpp"

namespace bluecap {
namespace {

/// Converged: the root mean square step, over d_max, is below this.
constexpr double tolerance = 1e-4;
/// A cell with less than this share of the mean mass holds nothing but rounding errors.
constexpr double negligible = 1e-9;
constexpr std::uint64_t restart_round = 2;  // apart from the draws of any start

/// The centre of a cell of the raster with some density, in the smallest square round `place` that has one.
Position nearest_support(const Raster& raster, const Position& place) {
  const auto scale = static_cast<double>(raster.cells_per_unit());
  const auto width = static_cast<std::int64_t>(raster.size[0]);
  const auto height = static_cast<std::int64_t>(raster.size[1]);
  const auto home = static_cast<std::int64_t>(raster.cell_at(place));
  for (std::int64_t ring = 1;; ++ring) {
    for (std::int64_t down = -ring; down <= ring; ++down) {
      for (std::int64_t across = -ring; across <= ring; across += std::abs(down) == ring ? 1 : 2 * ring) {
        const std::int64_t x = home % width + across;
        const std::int64_t y = home / width + down;
        if (x < 0 || y < 0 || x >= width || y >= height || raster.values[y * width + x] == 0) continue;
        return {(static_cast<double>(x) + 0.5) / scale, (static_cast<double>(y) + 0.5) / scale, 0};
      }
    }
  }
}

}  // namespace

Lloyd::Lloyd(Team team, const Density& density, std::optional<std::int64_t> max_iterations, LloydState state)
    : team_(std::move(team)),
      density_(density),
      integrator_(density.raster(), density.space()),
      max_iterations_(max_iterations),
      state_(std::move(state)) {}

void Lloyd::advance(Observer& observer) {
  const Stopwatch watch;
  PointSet& sites = state_.sites;
  const auto n = static_cast<double>(sites.size());
  const KdTree tree(sites);
  const Range own = team_.share(std::ssize(sites));
  std::vector<Moments> cells(own.size());
  in_blocks(own.size(), 128, [&](Range block) {
    VoronoiCell cell;
    for (auto i = block.first; i < block.last; ++i) {
      const KdTree::Entry& site = tree.entries()[own.first + i];
      cell.cut_out(tree, site);
      cells[i] = integrator_(cell, site.place);
    }
  });
  cells = team_.all_gather(cells);

  double travel = 0;
  double energy = 0;
  for (std::size_t i = 0; i < cells.size(); ++i) {
    const auto& [mass, first, second] = cells[i];
    double* const site = &sites.coordinates[2 * tree.entries()[i].index];
    if (mass * n < negligible) {  // a duplicate, or a site in an empty region, starts again elsewhere
      const double share =
          Random(state_.history.size(), 0).uniform(tree.entries()[i].index, restart_round)[0];
      Position place{};
      density_.locate({&share, 1}, {&place, 1});
      travel += distance2(place, tree.entries()[i].place);
      std::copy_n(place.begin(), 2, site);
      continue;
    }
    const std::array step{first.x / mass, first.y / mass};
    const double step2 = step[0] * step[0] + step[1] * step[1];
    travel += step2;
    energy += second - mass * step2;
    for (int axis = 0; axis < 2; ++axis) {
      const double moved = site[axis] + step[axis];
      site[axis] = sites.space.domain == Domain::torus ? Geometry(sites.space).project({moved})[0]
                                                       : std::clamp(moved, 0.0, sites.space.extent[axis]);
    }
  }
  const double pace = std::sqrt(travel / n) / Geometry(sites.space).packing_distance(sites.size());
  state_.converged = pace < tolerance;
  state_.history.push_back({energy, 0, 0, watch.seconds()});

  const double settled = std::clamp(std::log(pace) / std::log(tolerance), 0.0, 1.0);
  const double spent =
      max_iterations_ ? static_cast<double>(state_.history.size()) / static_cast<double>(*max_iterations_)
                      : 0;
  observer.progress(std::max(spent, std::pow(settled, 6)),
                    fmt::format("iteration {}", state_.history.size()));
}

std::vector<double> Lloyd::sites() const {
  std::vector<double> coordinates;
  const Range own = team_.share(std::ssize(state_.sites));
  for (auto i = own.first; i < own.last; ++i) {
    Position place{state_.sites[i][0], state_.sites[i][1], 0};
    if (density_.vanishes_at(place)) place = nearest_support(*density_.raster(), place);
    coordinates.insert(coordinates.end(), {place[0], place[1]});
  }
  return coordinates;
}

}  // namespace bluecap
