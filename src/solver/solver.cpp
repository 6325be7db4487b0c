#include "solver/solver.hpp"

#include <fmt/format.h>

#include <cmath>

#include "base/assert.hpp"
#include "base/stopwatch.hpp"
#include "solver/distributed/schedule.hpp"
#include "solver/distributed/strays.hpp"
#include "solver/plan.hpp"
#include "solver/saved_cells.hpp"
#include "solver/start.hpp"

namespace bluecap {
namespace {

constexpr std::int64_t sites_per_calm_exchange = 1000;

Int128 total_energy(const Team& team, Int128 own) { return sum_over(team, {.gain = own}).gain; }

/// A sample in the middle of the cluster of a cell's samples that is nearest to its site.
Point central_sample(const Cell& cell, const Frame& frame) {
  std::vector<Point> samples(cell.capacity);
  for (int slot = 0; slot < cell.capacity; ++slot) samples[slot] = cell.sample(slot, frame.dim());
  Point centre = cell.site;
  const auto nearness = [&](const Point& sample) { return std::pair(distance2(sample, centre), sample); };
  const std::size_t cluster = samples.size() / 2 + 1;
  for (int step = 0; step < 3; ++step) {
    std::ranges::sort(samples, {}, nearness);
    Shift mean{};
    for (int axis = 0; axis < 3; ++axis) {
      for (std::size_t i = 0; i < cluster; ++i) mean[axis] += difference(samples[i][axis], centre[axis]);
      mean[axis] /= static_cast<std::int64_t>(cluster);
    }
    centre = frame.moved(centre, mean);
  }
  return std::ranges::min(samples, {}, nearness);
}

}  // namespace

Sampling sampling_for(const Density& density, const SolverOptions& options, int samples_per_site) {
  const auto salt = static_cast<std::uint64_t>(options.random.uniform(samples_per_site)[0] * 0x1p63);
  return {density, options.sites, samples_per_site, options.samples_per_site, salt};
}

Solver::Solver(const Team& team, const Density& density, const SolverOptions& options,
               std::optional<std::span<const double>> initial)
    : density_(density),
      options_(options),
      tessellation_(team, density.space(), Tiling(options.sites, team.size())) {
  const Sampling coarsest = sampling_for(density, options, samples_per_site());
  if (initial) {
    start_from(*initial, tessellation_, coarsest, options.random);
  } else {
    start_afresh(tessellation_, coarsest, options.random);
  }
  energy_ = total_energy(team, tessellation_.recount());
}

Solver::Solver(const Density& density, const SolverOptions& options, StateReader& state,
               std::vector<Iteration> history)
    : density_(density),
      options_(options),
      tessellation_(state.team(), density.space(), Tiling(options.sites, state.team().size())),
      history_(std::move(history)) {
  const std::span<const std::int64_t> counters = state.counters();
  BLUECAP_ASSERT(counters.size() >= 2);
  epoch_ = counters[0];
  restore_cells(state, tessellation_, static_cast<int>(counters[1]), options.samples_per_site);
  energy_ = total_energy(tessellation_.team, tessellation_.recount());
  // The search will not survey the tiles that are at rest.
  const Margin margin = Plan(options.samples_per_site)[epoch_].margin;
  tessellation_.for_each_tile([&](std::int64_t tile, Range range) {
    if (tessellation_.at_rest[tile] == 0) return;
    for (Cell& cell : tessellation_.cells_in(range)) survey(cell, density.space().dim, margin);
  });
}

void Solver::save(StateWriter& state) const {
  state.put_counters(std::array<std::int64_t, 2>{epoch_, samples_per_site()});
  save_cells(state, tessellation_, samples_per_site());
}

bool Solver::finished() const { return converged_ || std::ssize(history_) == options_.max_iterations; }

int Solver::samples_per_site() const {
  return Plan(options_.samples_per_site)[std::max<std::int64_t>(epoch_ - 1, 0)].samples_per_site;
}

bool Solver::is_calm() const {
  return !history_.empty() && history_.back().exchanges * sites_per_calm_exchange < options_.sites;
}

void Solver::advance(Observer& observer) {
  Stopwatch watch;
  const Plan plan(options_.samples_per_site);
  const Epoch epoch = plan[epoch_];
  const bool settling = epoch.motion == Motion::centroid;
  const double unit = tessellation_.frame.unit();
  const double samples = static_cast<double>(options_.sites) * epoch.samples_per_site;

  if (samples_per_site() < epoch.samples_per_site) {  // step 0
    Int128 energy = refine(tessellation_, sampling_for(density_, options_, epoch.samples_per_site));
    energy -= relay_strays(tessellation_);
    energy_ = total_energy(tessellation_.team, energy);
  }
  // Rotations would keep a few slides going for a time that grows with the set, and change no figure.
  const bool rotations = options_.rotations && !(settling && is_calm());
  Schedule schedule(tessellation_, epoch.margin, {rotations, settling});
  for (int i = 0; i < epoch.iterations && !finished(); ++i) {
    const bool last = std::ssize(history_) + 1 == options_.max_iterations;
    Tally own = schedule.exchange();                                     // step 1
    own += schedule.move_sites(last ? Motion::centroid : epoch.motion);  // step 2
    const Tally all = sum_over(tessellation_.team, own);

    scans_ += own.scans;
    energy_ -= all.gain;
    history_.push_back({static_cast<double>(energy_) / (unit * unit * samples), all.exchanges,
                        epoch.samples_per_site, watch.lap()});
    observer.progress(std::lerp(plan.fraction_before(epoch_), plan.fraction_before(epoch_ + 1),
                                (i + 1.0) / epoch.iterations),
                      fmt::format("iteration {}, {} exchanges", history_.size(), all.exchanges));
    tessellation_.team.cancellation_point(observer);

    // Step 3. Only an epoch's first iteration looks at every pair of neighbours as they are now.
    if (settling && all.exchanges == 0 && all.moves == 0) {
      converged_ = i == 0;
      break;
    }
    if (settling && rotations && is_calm()) break;
  }
  if (settling) schedule.put_still_tiles_to_rest();
  ++epoch_;
}

std::vector<double> Solver::sites() const {
  const Frame& frame = tessellation_.frame;
  std::vector<double> coordinates;
  for (const Position& place : collect(tessellation_, [&](const Cell& cell) {
         const Position site = frame.decode(cell.site);
         return density_.vanishes_at(site) ? frame.decode(central_sample(cell, frame)) : site;
       })) {
    coordinates.insert(coordinates.end(), place.begin(), place.begin() + frame.dim());
  }
  return coordinates;
}

// The constants are measured. The peak comes in the first epochs, when the cells have the most neighbours.
double Solver::bytes_per_rank(const SolverOptions& options, const Space& space, int ranks) {
  const bool solid = Geometry(space).intrinsic_dim() == 3;
  const auto sites = static_cast<double>(Tiling(options.sites, ranks).sites_of(0).size());
  const auto samples =
      static_cast<double>(sizeof(std::int32_t) * words_per_site(options.samples_per_site, space.dim));
  const double bookkeeping = solid ? 10'000 : 400;  // the cell, its ball, its edges and its triangles
  const double guests = ranks == 1 ? 0 : 10 * std::pow(sites, solid ? 2.0 / 3 : 0.5);
  return sites * (1.03 * samples + bookkeeping) + guests * 3 * samples;  // a guest, and parcels both ways
}

}  // namespace bluecap
