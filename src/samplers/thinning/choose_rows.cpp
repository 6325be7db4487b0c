#include "samplers/thinning/choose_rows.hpp"

#include <fmt/format.h>

#include <mutex>
#include <numeric>

#include "base/random.hpp"
#include "geometry/kd_tree.hpp"
#include "parallel/distributed_points.hpp"
#include "parallel/sort.hpp"
#include "parallel/threads.hpp"
#include "samplers/finishing/rounds.hpp"

namespace bluecap {
namespace {

/// Rows are taken in the order of their claims.
struct Claim {
  /// Of the points that a site has passed over, each cell's farthest comes first, and then its next.
  static constexpr std::int64_t chosen = 0, passed_over = 1, unreached = INT32_MAX, outlier = unreached + 1,
                                copy = outlier + 1;

  std::int64_t tier;
  double gap2;  ///< From the point that its site has chosen.
  std::int64_t row;

  bool operator<(const Claim& other) const {
    return std::tie(tier, other.gap2, row) < std::tie(other.tier, gap2, other.row);
  }
};

/// The cloud's points in the Voronoi cells of the owned sites, each cell's nearest first.
struct CloudCells {
  std::vector<std::int64_t> starts;
  std::vector<Position> places;
  std::vector<std::int64_t> rows;

  std::span<const Position> of(std::int64_t site) const {
    return std::span(places).subspan(starts[site], starts[site + 1] - starts[site]);
  }
};

CloudCells cells_of(const Cloud& cloud, std::span<const std::int64_t> weights, const DistributedPoints& sites,
                    double reach, Observer& observer) {
  struct Member {
    std::int64_t site;
    double gap2;
    ProbePlace point;
  };
  std::vector<Member> members;
  std::mutex adding;
  const auto inliers = [&](Range some) {
    std::vector<ProbePlace> places;
    for (auto i = some.first; i < some.last; ++i) {
      if (weights[i] > 0) places.push_back({cloud.points[i].row, cloud.points[i].place});
    }
    return places;
  };
  visit_places(
      std::ssize(cloud.points), inliers, sites, reach, observer, [&](std::span<const ProbePlace> run) {
        std::vector<Nearby> found;
        std::vector<Member> some;
        for (const ProbePlace& point : run) {
          find_nearest(sites.tree(), point.place, reach, 1, found);
          if (const auto site = found.empty() ? std::nullopt : sites.owned_point(*found.front().entry))
            some.push_back({*site, found.front().distance2, point});
        }
        const std::scoped_lock lock(adding);
        members.insert(members.end(), some.begin(), some.end());
      });
  members = sort_across(Team(), std::move(members), 0, [](const Member& a, const Member& b) {
    return std::tie(a.site, a.gap2, a.point.index) < std::tie(b.site, b.gap2, b.point.index);
  });
  CloudCells cells{std::vector<std::int64_t>(sites.owned().size() + 1), {}, {}};
  for (const auto& [site, gap2, point] : members) {
    ++cells.starts[site + 1];
    cells.places.push_back(point.place);
    cells.rows.push_back(point.index);
  }
  std::partial_sum(cells.starts.begin(), cells.starts.end(), cells.starts.begin());
  return cells;
}

/// A claim for each owned site's chosen point; and, if any cell is empty, for the other points in the cells.
std::vector<Claim> claims_of_sites(const Cloud& cloud, std::span<const std::int64_t> weights,
                                   const CloudSites& given) {
  // The work is short, and has no checkpoint: a run that stopped in it would have to repeat the solver's end.
  Observer uninterrupted;
  const double reach = 8 * std::sqrt(given.energy);  // three spacings, for hexagons
  const DistributedPoints sites(cloud.team, {cloud.space, given.sites}, 2 * reach);
  const CloudCells cells = cells_of(cloud, weights, sites, reach, uninterrupted);
  const std::vector<Position> chosen = choose_evenly(
      sites, [&](std::int64_t site) { return cells.of(site); }, reach, given.is_even, uninterrupted);
  const bool some_are_empty = cloud.team.any(std::ranges::adjacent_find(cells.starts) != cells.starts.end());

  std::vector<Claim> claims;
  for (std::int64_t site = 0; site < std::ssize(chosen); ++site) {
    std::vector<Claim> others;
    for (auto i = cells.starts[site]; i < cells.starts[site + 1]; ++i) {
      if (cells.places[i] == chosen[site]) {
        claims.push_back({Claim::chosen, 0, cells.rows[i]});
      } else if (some_are_empty) {
        others.push_back({Claim::passed_over, distance2(cells.places[i], chosen[site]), cells.rows[i]});
      }
    }
    std::sort(others.begin(), others.end());
    for (std::int64_t i = 0; i < std::ssize(others); ++i)
      claims.push_back({Claim::passed_over + i, others[i].gap2, others[i].row});
  }
  return claims;
}

/// The best claim of every row of the input.
std::vector<Claim> with_all_rows(const Cloud& cloud, std::span<const std::int64_t> weights,
                                 std::vector<Claim> claims) {
  for (std::size_t i = 0; i < weights.size(); ++i)
    claims.push_back({weights[i] > 0 ? Claim::unreached : Claim::outlier, 0, cloud.points[i].row});
  const Partition shares{cloud.rows, cloud.team.size()};
  const Range own = shares[cloud.team.rank()];
  std::vector<Claim> best(own.size());
  for (auto row = own.first; row < own.last; ++row) best[row - own.first] = {Claim::copy, 0, row};
  for (const Claim& claim :
       cloud.team.route(std::move(claims), [&](const Claim& one) { return shares.owner(one.row); }))
    best[claim.row - own.first] = std::min(best[claim.row - own.first], claim);
  return best;
}

enum class Fate : char { open, chosen, covered };

/// Whether the tree has a point closer than `distance` for which `counts`.
template <class Counts>
bool has_point_within(const KdTree& tree, const Position& place, double distance, const Counts& counts) {
  return tree.any_within(place, distance,
                         [&](const KdTree::Entry& entry, const Position&) { return counts(entry); });
}

/// Each point draws a lot, and is chosen if no point near it has drawn a lower one.
std::vector<Labelled<Fate>> draw_lots(const DistributedPoints& points, double distance, std::uint64_t salt,
                                      Observer& observer) {
  const auto owned = points.owned();
  // No two lots are the same.
  const auto lot_of = [salt](const KdTree::Entry& entry) { return scramble(entry.index + salt); };
  std::vector<Labelled<Fate>> fates(owned.size());
  in_blocks(points.team(), observer, std::ssize(owned), 2048, [&](Range block) {
    for (auto i = block.first; i < block.last; ++i) {
      const auto is_lower = [&, own = lot_of(owned[i])](const KdTree::Entry& other) {
        return lot_of(other) < own;
      };
      fates[i] = {
          static_cast<std::int64_t>(owned[i].index),
          has_point_within(points.tree(), owned[i].place, distance, is_lower) ? Fate::open : Fate::chosen};
    }
  });

  std::vector<Labelled<Position>> own;
  for (std::int64_t i = 0; i < std::ssize(owned); ++i) {
    if (fates[i].value == Fate::chosen) own.push_back({i, owned[i].place});
  }
  std::vector<KdTree::Entry> near;
  for (const auto& list : {own, points.tell_ghosts(own)}) {
    for (const auto& [label, place] : list) near.push_back({place, near.size()});
  }
  const KdTree chosen(points.geometry().space(), std::move(near));
  in_blocks(points.team(), observer, std::ssize(owned), 2048, [&](Range block) {
    for (auto i = block.first; i < block.last; ++i) {
      if (fates[i].value == Fate::open &&
          has_point_within(chosen, owned[i].place, distance, [](const auto&) { return true; }))
        fates[i].value = Fate::covered;
    }
  });
  return fates;
}

}  // namespace

std::vector<std::int64_t> snap_to_cloud(const Cloud& cloud, std::span<const std::int64_t> weights,
                                        const CloudSites& sites, std::int64_t count) {
  const Team& team = cloud.team;
  std::vector<Claim> claims;
  if (team.any(!sites.sites.empty())) claims = claims_of_sites(cloud, weights, sites);
  if (team.total(std::ssize(claims)) < count) claims = with_all_rows(cloud, weights, std::move(claims));
  const std::int64_t own = std::ssize(claims);
  claims = sort_across(team, std::move(claims), own, std::less());
  claims.resize(std::clamp<std::int64_t>(count - team.exclusive_scan(own), 0, own));
  std::vector<std::int64_t> rows(claims.size());
  std::ranges::transform(claims, rows.begin(), &Claim::row);
  return sort_across(team, std::move(rows), team.share(count).size(), std::less());
}

std::vector<std::int64_t> covering_rows(const Team& team, PointSet share, double distance, std::uint64_t seed,
                                        Observer& observer) {
  const std::int64_t all = team.total(std::ssize(share));
  std::vector<std::int64_t> rows(share.size());
  std::iota(rows.begin(), rows.end(), team.exclusive_scan(std::ssize(share)));
  std::vector<std::int64_t> chosen;
  for (std::int64_t round = 0, open = all; open > 0; open = team.total(std::ssize(rows)), ++round) {
    observer.progress(1 - static_cast<double>(open) / static_cast<double>(all),
                      fmt::format("{} points to cover", open));
    const auto salt = static_cast<std::uint64_t>(Random(seed, 0).uniform(round)[0] * 0x1p63);
    const std::vector<Fate> fates = team.repartition(
        in_label_order(team,
                       draw_lots(DistributedPoints(team, share, 1.001 * distance), distance, salt, observer),
                       open),
        std::ssize(rows));
    std::size_t left = 0;
    for (std::size_t i = 0; i < fates.size(); ++i) {
      if (fates[i] == Fate::chosen) chosen.push_back(rows[i]);
      if (fates[i] != Fate::open) continue;
      std::copy_n(share[i], share.space.dim, &share.coordinates[left * share.space.dim]);
      rows[left++] = rows[i];
    }
    rows.resize(left);
    share.coordinates.resize(left * share.space.dim);
  }
  std::ranges::sort(chosen);
  return chosen;
}

}  // namespace bluecap
