#include "samplers/kept.hpp"

#include <mutex>
#include <numbers>

#include "geometry/kd_tree.hpp"
#include "samplers/draw_samples.hpp"
#include "samplers/finishing/probe_visits.hpp"
#include "samplers/least_distance.hpp"

namespace bluecap {
namespace {

/// Distances from kept points are counted in steps of the local d_max, up to the farthest claim.
constexpr int steps_per_spacing = 100;
constexpr std::uint8_t unclaimed = 2 * steps_per_spacing;

/// The least distance holds where the density is greatest. This is what it comes to where that is at its
/// mean.
double mean_distance(const Problem& problem) {
  const double packing = problem.density.packing_distance(problem.options.points);
  return least_distance_of(problem.options, packing) / packing *
         problem.geometry().packing_distance(problem.options.points);
}

/// For each of this rank's share of the probes, how far its nearest kept point is. `spacing` is the mean
/// d_max.
std::vector<std::uint8_t> distances_from_kept(const Problem& problem, const ProbeSet& probes,
                                              double spacing) {
  const Team& team = problem.team;
  const double reach = 3 * spacing;
  const DistributedPoints kept(team, {problem.density.space(), problem.kept.share(team)}, 2 * reach);
  std::vector<Labelled<std::uint8_t>> claimed;
  std::mutex adding;
  Observer uninterrupted;
  visit_probes(probes, kept, reach, uninterrupted, [&](std::span<const ProbePlace> run) {
    std::vector<Nearby> found;
    std::vector<Labelled<std::uint8_t>> some;
    for (const auto& [index, place] : run) {
      find_nearest(kept.tree(), place, reach, 1, found);
      if (found.empty() || !kept.owned_point(*found.front().entry)) continue;
      const double steps = steps_per_spacing * std::sqrt(found.front().distance2) /
                           (spacing * problem.density.relative_spacing(place));
      if (steps < unclaimed) some.push_back({index, static_cast<std::uint8_t>(steps)});
    }
    const std::scoped_lock lock(adding);
    claimed.insert(claimed.end(), some.begin(), some.end());
  });
  const Partition shares{probes.count, team.size()};
  std::vector<std::uint8_t> distances(shares[team.rank()].size(), unclaimed);
  for (const auto& [index, steps] :
       team.route(std::move(claimed), [&](const auto& probe) { return shares.owner(probe.label); }))
    distances[index - shares.start(team.rank())] = steps;
  return distances;
}

/// A kept point that stands alone should claim as much as a new point gets. The more it claims, the less is
/// left for each of those, so the two meet at one radius. Returns that, in steps.
int radius_of_claims(const Problem& problem, const Spread& spread, std::span<const std::uint8_t> distances,
                     std::int64_t probes) {
  std::vector<std::int64_t> counts(unclaimed + 1);
  for (const std::uint8_t steps : distances) ++counts[steps];
  problem.team.sum(counts);
  // In d_max, the radius of a ball with the measure of one cell. In a row no point can step aside, so a
  // stretch that is only a little longer than two of those has no room for one either.
  const int dim = spread.directions;
  const double unit_radius =
      std::array{0.62, std::sqrt(1 / std::numbers::pi), std::cbrt(0.75 / std::numbers::pi)}.at(dim - 1) /
      packing_distance(1, dim, 1);
  // Nor can a new point stand well within a least distance.
  const double least = 0.9 * mean_distance(problem) / spread.spacing * steps_per_spacing;
  const auto added = static_cast<double>(problem.options.points - problem.kept.count);
  const double per_cell = static_cast<double>(probes) / static_cast<double>(problem.options.points);
  int radius = 0;
  for (std::int64_t left = probes; radius < unclaimed; ++radius) {
    left -= counts[radius];
    const double claim = per_cell * std::pow((radius + 1.0) / steps_per_spacing / unit_radius, dim);
    if (static_cast<double>(left) / added < (radius < least ? 1 : claim)) break;
  }
  return radius;
}

std::unique_ptr<Density> unclaimed_part(const Problem& problem, const SamplerOptions& of_new_points) {
  const ProbeSet probes{problem.density, most_given_samples * problem.options.points, 0};
  const Spread spread = spread_of(problem.density, problem.options.points);
  const std::vector<std::uint8_t> distances = distances_from_kept(problem, probes, spread.spacing);
  const int radius = radius_of_claims(problem, spread, distances, probes.count);
  const std::int64_t first = problem.team.share(probes.count).first;
  std::vector<WeightedPlace> places;
  for (const auto& [index, place] :
       place_probes(probes, {0, std::ssize(distances)}, [&](std::int64_t i) { return first + i; })) {
    if (distances[index - first] >= radius) places.push_back({place, 1});
  }
  auto part = draw_samples(problem.team, std::move(places), problem.density.space(),
                           problem.density.intrinsic_dim(), of_new_points);
  part->lie_in(problem.density);
  return part;
}

class RoundKept : public Optimiser {
 public:
  RoundKept(const Problem& problem, const MakeOptimiser& make) : problem_(problem) {
    SamplerOptions options = problem.options;
    options.points -= problem.kept.count;
    options.samples_per_site = std::min(options.samples_per_site, most_given_samples);
    unclaimed_ = unclaimed_part(problem, options);
    inner_ = make({problem.team, *unclaimed_, options, problem.set});
  }

  bool finished() const override { return inner_->finished(); }
  bool converged() const override { return inner_->converged(); }
  void advance(Observer& observer) override { inner_->advance(observer); }
  std::span<const Iteration> history() const override { return inner_->history(); }
  void save(StateWriter& state) const override { inner_->save(state); }
  std::int64_t scans() const override { return inner_->scans(); }

  Share points() const override { return after_kept_points(problem_, inner_->points()); }

 private:
  Problem problem_;
  std::unique_ptr<Density> unclaimed_;
  std::unique_ptr<Optimiser> inner_;
};

}  // namespace

std::unique_ptr<Optimiser> round_kept_points(const Problem& problem, const MakeOptimiser& make) {
  return std::make_unique<RoundKept>(problem, make);
}

std::int64_t room_round_kept_points(const Problem& problem) {
  constexpr std::int64_t per_point = 16;
  const ProbeSet probes{problem.density, per_point * problem.options.points, 0};
  // A new point needs the whole distance from a kept one, but its cell reaches nearer.
  const auto is_free = [](std::uint8_t steps) { return steps >= 0.8 * steps_per_spacing; };
  const std::int64_t free =
      std::ranges::count_if(distances_from_kept(problem, probes, mean_distance(problem)), is_free);
  return problem.team.total(free) / per_point;
}

Share after_kept_points(const Problem& problem, Share others) {
  const Team& team = problem.team;
  const int dim = problem.geometry().dim();
  const Range own = team.share(problem.options.points);
  const std::int64_t own_kept = std::clamp<std::int64_t>(problem.kept.count - own.first, 0, own.size());
  Share all = team.repartition(problem.kept.share(team), own_kept * dim);
  others = team.repartition(std::move(others), (own.size() - own_kept) * dim);
  all.insert(all.end(), others.begin(), others.end());
  return all;
}

}  // namespace bluecap
