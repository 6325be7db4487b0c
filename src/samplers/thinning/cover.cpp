#include "samplers/thinning/cover.hpp"

#include <fmt/format.h>

#include <numeric>

#include "base/random.hpp"
#include "geometry/kd_tree.hpp"
#include "parallel/distributed_points.hpp"
#include "parallel/threads.hpp"

namespace bluecap {
namespace {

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
