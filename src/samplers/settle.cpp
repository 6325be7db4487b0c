#include "samplers/settle.hpp"

#include "geometry/nearest.hpp"
#include "parallel/cancellable.hpp"

namespace bluecap {
namespace {

constexpr int rounds = 6;
constexpr std::int64_t block_size = 4096;
// These are in d_max. A set in the plane keeps within the first two by itself.
constexpr double closest_pair = 0.74;
constexpr double widest_gap = 0.74;
constexpr double out_of_reach = 1.2;  // such as a speck that has no site
constexpr double longest_move = 0.08;

/// The values of `make(i)` that are set, for i in [0, count), in order and on every rank.
template <class T, class Make>
std::vector<T> collect(const Team& team, Observer& observer, std::int64_t count, const Make& make) {
  const Range own = team.share(count);
  std::vector<std::vector<T>> by_block(own.size() / block_size + 1);
  in_blocks(team, observer, own.size(), block_size, [&](Range block) {
    for (auto i = block.first; i < block.last; ++i) {
      if (const std::optional<T> item = make(own.first + i))
        by_block[block.first / block_size].push_back(*item);
    }
  });
  std::vector<T> items;
  for (const auto& some : by_block) items.insert(items.end(), some.begin(), some.end());
  return team.all_gather(items);
}

KdTree tree_of(std::span<const Position> sites) {
  std::vector<KdTree::Entry> entries(sites.size());
  for (std::size_t i = 0; i < sites.size(); ++i) entries[i] = {sites[i], i};
  return {Surface::space, std::move(entries), 0, sites.size()};
}

/// Among the pieces' centres and the mesh's vertices, those that are far from any site.
std::vector<Position> bare_places(const Team& team, const Surface& surface, const KdTree& tree,
                                  double spacing, Observer& observer) {
  const auto pieces = std::ssize(surface.pieces());
  const Units units = Units::of(surface.cube());
  return collect<Position>(team, observer, pieces + std::ssize(surface.mesh().vertices), [&](std::int64_t i) {
    Position place = i < pieces ? surface.pieces()[i].at(0.5, 0.5) : surface.mesh().vertices[i - pieces];
    for (int axis = 0; i >= pieces && axis < 3; ++axis) place[axis] = units.from_user(place[axis], axis);
    const double gap = std::sqrt(distance2(nearest_entry(tree, place).place, place)) / spacing;
    // A vertex that no face uses may lie anywhere.
    const bool is_bare = gap > widest_gap - longest_move && gap < out_of_reach &&
                         distance2(surface.place_of(surface.nearest(place)), place) < 1e-12;
    return is_bare ? std::optional(place) : std::nullopt;
  });
}

struct Move {
  std::size_t site;
  Position step;
};

/// Towards a place by `length`, or away from it if that is negative.
Move move_of(const KdTree::Entry& site, const Position& place, double length) {
  const double gap = std::sqrt(distance2(site.place, place));
  return {site.index, between({}, difference(place, site.place), gap > 0 ? length / gap : 0)};
}

}  // namespace

Share settle_on_surface(const Team& team, const SurfaceDensity& density, const Share& sites,
                        Observer& observer) {
  std::vector<Position> places(sites.size() / 3);
  in_blocks(team, observer, std::ssize(places), block_size, [&](Range block) {
    for (auto i = block.first; i < block.last; ++i)
      places[i] = density.project({sites[3 * i], sites[3 * i + 1], sites[3 * i + 2]});
  });
  if (!density.is_uniform()) return from_bytes<double>(std::as_bytes(std::span(places)));

  places = team.all_gather(places);
  const double spacing = density.packing_distance(std::ssize(places));
  std::vector<Position> bare;
  for (int round = 0; round < rounds; ++round) {
    const KdTree tree = tree_of(places);
    if (round == 0) bare = bare_places(team, density.surface(), tree, spacing, observer);
    std::vector<Move> moves =
        collect<Move>(team, observer, std::ssize(places), [&](std::int64_t i) -> std::optional<Move> {
          const KdTree::Entry& site = tree.entries()[i];
          const double gap = tree.nearest_distance(site) / spacing;
          if (gap >= closest_pair) return {};
          return move_of(site, nearest_entry(tree, site.place, &site).place,
                         -std::min(0.6 * (closest_pair + 0.01 - gap), longest_move) * spacing);
        });
    for (const Position& place : bare) {
      const KdTree::Entry& site = nearest_entry(tree, place);
      const double excess = std::sqrt(distance2(site.place, place)) / spacing - widest_gap;
      if (excess > 0) moves.push_back(move_of(site, place, std::min(excess, longest_move) * spacing));
    }
    if (moves.empty()) break;
    // A site makes its longest move alone.
    std::ranges::stable_sort(moves, {}, [](const Move& move) { return distance2(move.step, {}); });
    const std::vector<Position> before = places;
    for (const auto& [site, step] : moves)
      places[site] = density.project(difference(before[site], difference({}, step)));
  }
  const Range own = team.share(std::ssize(places));
  return from_bytes<double>(std::as_bytes(std::span(places).subspan(own.first, own.size())));
}

}  // namespace bluecap
