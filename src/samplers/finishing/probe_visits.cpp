#include "samplers/finishing/probe_visits.hpp"

#include "base/random.hpp"
#include "parallel/threads.hpp"

namespace bluecap {
namespace {

constexpr std::int64_t block_probes = 2048;
constexpr std::int64_t probes_at_once = 64 * block_probes;
constexpr std::size_t travelling_probes = 256;

/// Adds the other ranks' probes that may be within `reach` of this rank's points. A run of them is compact,
/// so it travels whole.
void add_nearby_probes(const DistributedPoints& points, double reach, std::vector<ProbePlace>& probes) {
  if (points.team().size() == 1) return;
  Messages messages;
  for (std::span<const ProbePlace> rest = probes; !rest.empty();) {
    const auto run = rest.first(std::min(rest.size(), travelling_probes));
    rest = rest.subspan(run.size());
    const Position& middle = run[run.size() / 2].place;
    double radius2 = 0;
    for (const ProbePlace& probe : run) radius2 = std::max(radius2, distance2(probe.place, middle));
    for (const int rank : points.ranks_near(middle, 1.001 * (std::sqrt(radius2) + reach)))
      append_all(messages[rank], run);
  }
  const auto received = unpack<ProbePlace>(points.team().all_to_all(std::move(messages)));
  probes.insert(probes.end(), received.begin(), received.end());
}

}  // namespace

std::vector<ProbePlace> place_probes(const ProbeSet& set, Range own,
                                     const std::function<std::int64_t(std::int64_t)>& index_of) {
  std::vector<ProbePlace> probes(own.size());
  in_blocks(own.size(), block_probes, [&](Range block) {
    std::vector<double> masses;
    for (auto i = block.first; i < block.last; ++i) {
      const std::int64_t index = probes[i].index = index_of(own.first + i);
      const double jitter = static_cast<double>(scramble(index + set.round * set.count) >> 56) / 256;
      masses.push_back((static_cast<double>(index) + jitter) / static_cast<double>(set.count));
    }
    std::vector<Position> places(masses.size());
    set.density.locate(masses, places);
    for (std::int64_t i = 0; i < block.size(); ++i) probes[block.first + i].place = places[i];
  });
  return probes;
}

void visit_places(std::int64_t own, const std::function<std::vector<ProbePlace>(Range)>& make,
                  const DistributedPoints& points, double reach, Observer& observer,
                  const VisitProbes& visit) {
  for (Range rest{0, own}; points.team().any(rest.size() > 0);) {
    const Range batch{rest.first, std::min(rest.first + probes_at_once, rest.last)};
    rest.first = batch.last;
    std::vector<ProbePlace> placed = make(batch);
    add_nearby_probes(points, reach, placed);
    in_blocks(points.team(), observer, std::ssize(placed), block_probes,
              [&](Range block) { visit(std::span(placed).subspan(block.first, block.size())); });
  }
}

void visit_probes(const ProbeSet& probes, const DistributedPoints& points, double reach, Observer& observer,
                  const std::function<void(std::span<const ProbePlace>)>& visit) {
  const Range own = points.team().share(probes.count);
  const auto make = [&](Range some) {
    return place_probes(probes, some, [&](std::int64_t i) { return own.first + i; });
  };
  visit_places(own.size(), make, points, reach, observer, visit);
}

}  // namespace bluecap
