#include "samplers/thinning/cloud_cells.hpp"

#include <numeric>

#include "geometry/kd_tree.hpp"
#include "parallel/threads.hpp"

namespace bluecap {
namespace {

constexpr std::int64_t block_sites = 1024;

/// Places near a site, as floats in a unit of the size of its cell.
struct LocalFrame {
  using Offset = std::array<float, 3>;

  Offset operator()(const Position& place) const {
    const Position way = scaled(difference(place, origin), scale);
    return {static_cast<float>(way[0]), static_cast<float>(way[1]), static_cast<float>(way[2])};
  }

  Position origin;
  double scale;
};

/// Eight probes with a row for each axis, so that the compiler can take them at once.
struct ProbeBatch {
  static constexpr std::size_t size = 8;

  /// If the probes are too few, the last is repeated.
  ProbeBatch(const CloudCells& cells, std::span<const std::int32_t> probes, const LocalFrame& frame) {
    for (std::size_t i = 0; i < size; ++i)
      std::tie(x[i], y[i], z[i]) =
          std::tuple_cat(frame(cells.place_of(probes[std::min(i, probes.size() - 1)])));
  }

  float distance2(std::size_t i, const LocalFrame::Offset& to) const {
    return (x[i] - to[0]) * (x[i] - to[0]) + (y[i] - to[1]) * (y[i] - to[1]) +
           (z[i] - to[2]) * (z[i] - to[2]);
  }

  std::array<float, size> x{}, y{}, z{};
};

}  // namespace

CellLists::CellLists(CloudCells& cells)
    : neighbours(cells.sites.size()), seconds(cells.rows.size()), cells_(cells) {
  std::vector<KdTree::Entry> entries;
  for (const std::int32_t probe : cells.sites)
    entries.push_back({places.emplace_back(cells.place_of(probe)), entries.size()});
  const KdTree tree({Domain::box, 3}, std::move(entries));
  const bool has_guarantee = cells.closest > 0;
  in_blocks(std::ssize(places), block_sites, [&](Range some) {
    std::vector<Nearby> found;
    for (const KdTree::Entry& site : tree.entries().subspan(some.first, some.size())) {
      find_nearest(tree, site.place, has_guarantee ? reach * cells.closest : HUGE_VAL,
                   has_guarantee ? SIZE_MAX : 20, found, &site);
      neighbours[site.index].reserve(found.size());
      for (const Nearby& other : found)
        neighbours[site.index].push_back(static_cast<std::int32_t>(other.entry->index));
    }
  });
  list_probes();
}

void CellLists::list_probes() {
  starts_.assign(places.size() + 1, 0);
  masses.assign(places.size(), 0);
  members_.resize(seconds.size());
  for (std::size_t probe = 0; probe < members_.size(); ++probe) {
    ++starts_[cells_.owners[probe]];
    masses[cells_.owners[probe]] += cells_.weights[probe];
  }
  std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
  for (auto probe = static_cast<std::int32_t>(members_.size()); probe-- > 0;)
    members_[--starts_[cells_.owners[probe]]] = probe;
}

void CellLists::reassign() {
  in_blocks(std::ssize(places), block_sites, [&](Range some) {
    std::vector<std::pair<LocalFrame::Offset, std::int32_t>> others;
    for (auto site = static_cast<std::int32_t>(some.first); site < some.last; ++site) {
      prefetch(site + 1);
      const Position& own = places[site];
      const LocalFrame frame{
          own, neighbours[site].empty() ? 0 : 1 / length(difference(own, places[neighbours[site].front()]))};
      others.clear();
      for (const std::int32_t other : neighbours[site]) others.emplace_back(frame(places[other]), other);
      for (auto rest = cell_of(site); !rest.empty();
           rest = rest.subspan(std::min(rest.size(), ProbeBatch::size))) {
        const ProbeBatch batch(cells_, rest, frame);
        std::array<float, ProbeBatch::size> least{};
        std::array<std::int32_t, ProbeBatch::size> nearest{};
        least.fill(HUGE_VALF);
        nearest.fill(site);
        for (const auto& [offset, other] : others) {
#pragma GCC unroll 1  // or else it is unrolled, and not vectorised
          for (std::size_t i = 0; i < ProbeBatch::size; ++i) {
            const float gap2 = batch.distance2(i, offset);
            nearest[i] ^= (nearest[i] ^ other) & -static_cast<std::int32_t>(gap2 < least[i]);
            least[i] = gap2 < least[i] ? gap2 : least[i];
          }
        }
        for (std::size_t i = 0; i < std::min(rest.size(), ProbeBatch::size); ++i) {
          const bool changes = least[i] < batch.distance2(i, {});
          cells_.owners[rest[i]] = changes ? nearest[i] : site;
          seconds[rest[i]] = changes ? site : nearest[i];
        }
      }
    }
  });
  list_probes();
}

void CellLists::weigh_by_space(double radius) {
  in_blocks(std::ssize(places), block_sites, [&](Range some) {
    std::vector<LocalFrame::Offset> near;
    for (auto site = some.first; site < some.last; ++site) {
      const LocalFrame frame{places[site], 1 / radius};
      const auto gap2_of = [&](std::int32_t probe) {
        return distance2(cells_.place_of(probe), places[site]);
      };
      const double most2 =
          std::pow(std::sqrt(gap2_of(std::ranges::max(cell_of(site), {}, gap2_of))) + radius, 2);
      const auto add_cell = [&](std::size_t other) {
        for (const std::int32_t probe : cell_of(other)) {
          if (gap2_of(probe) < most2) near.push_back(frame(cells_.place_of(probe)));
        }
      };
      near.clear();
      add_cell(site);
      std::ranges::for_each(neighbours[site], add_cell);
      for (auto rest = cell_of(site); !rest.empty();
           rest = rest.subspan(std::min(rest.size(), ProbeBatch::size))) {
        const ProbeBatch batch(cells_, rest, frame);
        std::array<float, ProbeBatch::size> densities{};
        for (const LocalFrame::Offset& offset : near) {
#pragma GCC unroll 1
          for (std::size_t i = 0; i < ProbeBatch::size; ++i) {
            const float kernel = 1 - batch.distance2(i, offset);
            densities[i] += kernel * (kernel + std::abs(kernel));  // twice its square, where it is positive
          }
        }
        for (std::size_t i = 0; i < std::min(rest.size(), ProbeBatch::size); ++i)
          cells_.weights[rest[i]] = 1 / densities[i];
      }
    }
  });
}

}  // namespace bluecap
