#include "samplers/lloyd.hpp"

#include <fmt/format.h>

#include <bluecap/error.hpp>

#include "base/stopwatch.hpp"
#include "density/cell_integrator.hpp"
#include "parallel/neighbourhoods.hpp"
#include "samplers/white_noise.hpp"

namespace bluecap {
namespace {

/// Converged: the root mean square step, over d_max, is below this.
constexpr double tolerance = 1e-4;
/// A cell with less than this share of the mean mass holds nothing but rounding errors.
constexpr double negligible = 1e-9;
/// The round of random numbers for sites that start again. Starts use the rounds before it.
constexpr std::uint64_t restart_round = 2;
/// Every rank holds all of a set up to this size, which is quicker than exchanging ghosts.
constexpr std::int64_t most_replicated = 1 << 16;
constexpr double halo_width = 4;  // in d_max

DistributedPoints distribute(const Problem& problem, Share share) {
  const PointSet sites{problem.density.space(), std::move(share)};
  if (problem.options.points <= most_replicated) return DistributedPoints::replicated(problem.team, sites);
  return {problem.team, sites, halo_width * problem.geometry().packing_distance(problem.options.points)};
}

Share read_sites(const Problem& problem, StateReader& state) {
  const Range own = problem.team.share(problem.options.points);
  Share sites;
  problem.team.together([&] { sites = state.read<double>("/sites", {2 * own.first, 2 * own.last}); });
  state.verify();
  return sites;
}

class Lloyd : public Optimiser {
 public:
  Lloyd(const Problem& problem, const std::optional<Share>& start)
      : Lloyd(problem, start ? *start : random_method.begin(problem, {})->points(), History()) {}
  Lloyd(const Problem& problem, StateReader& state, History history)
      : Lloyd(problem, read_sites(problem, state), std::move(history)) {}

  bool finished() const override { return converged_ || std::ssize(history_) == max_iterations_; }
  bool converged() const override { return converged_; }
  std::span<const Iteration> history() const override { return history_; }
  void save(StateWriter& state) const override { state.put("/sites", sites_.share().coordinates); }

  /// One iteration: every site moves to the centroid of its cell.
  void advance(Observer& observer) override {
    const Stopwatch watch;
    const auto n = static_cast<double>(sites_.size());
    std::vector<Moments> cells;
    try {
      cells = integrate_cells(observer);
    } catch (const Cancelled&) {
      return;  // no site has moved
    }
    std::vector<Position> places(cells.size());
    ExactSum travel;
    ExactSum energy;
    for (std::size_t i = 0; i < cells.size(); ++i) {
      const auto& [mass, first, second] = cells[i];
      const auto& [place, index] = sites_.owned()[i];
      if (mass * n < negligible) {  // a duplicate, or a site in an empty region
        places[i] = random_place(index);
        travel += distance2(places[i], place);
        continue;
      }
      const Position step{first.x / mass, first.y / mass, 0};
      places[i] = density_.geometry().project({place[0] + step[0], place[1] + step[1], 0});
      travel += distance2(step, {});
      energy += second - mass * distance2(step, {});
    }
    sites_.move(places);

    const Team& team = sites_.team();
    const double pace =
        std::sqrt(team.total(travel) / n) / density_.geometry().packing_distance(sites_.size());
    converged_ = pace < tolerance;
    history_.push_back({team.total(energy), 0, 0, watch.seconds()});
    observer.progress(fraction_done(pace), fmt::format("iteration {}", history_.size()));
  }

  /// A site where the density is zero is given the nearest place where it is not.
  Share points() const override {
    PointSet sites = sites_.share();
    for (std::size_t i = 0; i < sites.size(); ++i) {
      if (const Position place = position_of(sites, i); density_.vanishes_at(place))
        std::copy_n(density_.raster()->nearest_support(place).begin(), 2, &sites.coordinates[2 * i]);
    }
    return std::move(sites.coordinates);
  }

 private:
  Lloyd(const Problem& problem, Share sites, History history)
      : density_(problem.density),
        integrator_(density_.raster(), density_.space()),
        max_iterations_(problem.options.max_iterations),
        sites_(distribute(problem, std::move(sites))),
        history_(std::move(history)) {}

  /// Of each owned site.
  std::vector<Moments> integrate_cells(Observer& observer) const {
    std::vector<Moments> cells(sites_.owned().size());
    for_each_neighbourhood(sites_, Wanted::cell, observer, [&](std::int64_t i, Neighbourhood& found) {
      const Position& site = sites_.owned()[i].place;
      // A subdomain's tree meets the neighbours in an order that depends on the ranks.
      if (!sites_.is_replicated()) found.cell.cut_again_in_order(density_.geometry(), site);
      cells[i] = integrator_(found.cell, site);
    });
    return cells;
  }

  Position random_place(std::size_t site) const {
    const double mass = Random(history_.size(), 0).uniform(site, restart_round)[0];
    Position place{};
    density_.locate({&mass, 1}, {&place, 1});
    return place;
  }

  /// A guess, from the iterations that are used up or from how far the steps have shrunk.
  double fraction_done(double pace) const {
    const double settled = std::clamp(std::log(pace) / std::log(tolerance), 0.0, 1.0);
    const double spent =
        max_iterations_ ? static_cast<double>(history_.size()) / static_cast<double>(*max_iterations_) : 0;
    return std::max(spent, std::pow(settled, 6));
  }

  const Density& density_;
  CellIntegrator integrator_;
  std::optional<std::int64_t> max_iterations_;
  DistributedPoints sites_;
  History history_;
  bool converged_ = false;
};

double bytes(const SamplerOptions& options, const Geometry& /*geometry*/, int ranks) {
  return 260 * static_cast<double>(options.points) / (options.points <= most_replicated ? 1 : ranks);
}

}  // namespace

const MethodInfo lloyd_method{.name = "lloyd",
                              .fills_rectangles = true,
                              .follows_density = true,
                              .begin = begin_as<Lloyd>,
                              .restore = restore_as<Lloyd>,
                              .bytes = bytes};

}  // namespace bluecap
