#include "samplers/onto_surface.hpp"

#include "geometry/nearest.hpp"
#include "parallel/cancellable.hpp"

namespace bluecap {
namespace {

constexpr int rounds = 6;
constexpr std::int64_t probes_per_site = 16;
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

/// A cell on a plate that is thinner than the spacing has samples on both sides, and its site about midway.
/// Such sites take the sides in turn, as their order keeps neighbours close.
Position projected(const Surface& surface, const Position& site, std::int64_t index, double spacing) {
  const SurfacePoint nearer = surface.nearest(site);
  const Position near = surface.place_of(nearer);
  const SurfacePoint opposite = surface.nearest(between(near, site, 2));
  const Position far = surface.place_of(opposite);
  const Position through = difference(far, near);
  const bool is_midway = distance2(between(near, far, 0.5), site) < 0.06 * dot(through, through);
  if (!is_midway || dot(through, through) > spacing * spacing / 4 ||
      std::abs(dot(nearer.normal, opposite.normal)) < 0.9)
    return near;
  constexpr Position oblique{0.53, 0.31, 0.79};
  return (dot(through, oblique) > 0) == (index % 2 == 0) ? far : near;
}

KdTree tree_of(std::span<const Position> sites) {
  std::vector<KdTree::Entry> entries(sites.size());
  for (std::size_t i = 0; i < sites.size(); ++i) entries[i] = {sites[i], i};
  return {Surface::space, std::move(entries), 0, sites.size()};
}

double gap_at(const KdTree& tree, const Position& place) {
  return std::sqrt(distance2(nearest_entry(tree, place).place, place));
}

/// Climbs away from the sites, to about the middle of a bare place.
Position barest_near(Position place, const Density& density, const KdTree& tree, double spacing) {
  for (int step = 0; step < 12; ++step) {
    const Position& site = nearest_entry(tree, place).place;
    place = density.project(
        between(place, site, -0.06 * std::pow(0.85, step) * spacing / std::max(gap_at(tree, place), 1e-12)));
  }
  return place;
}

/// Among stratified probes, those that are far from any site.
std::vector<Position> bare_places(const Team& team, const Density& density, const KdTree& tree,
                                  double spacing, Observer& observer) {
  const std::int64_t probes = probes_per_site * std::ssize(tree.entries());
  return collect<Position>(team, observer, probes, [&](std::int64_t i) {
    const double mass = (static_cast<double>(i) + 0.5) / static_cast<double>(probes);
    Position place{};
    density.locate({&mass, 1}, {&place, 1});
    const double gap = gap_at(tree, place) / spacing;
    return gap > widest_gap - 0.12 && gap < out_of_reach ? std::optional(place) : std::nullopt;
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

Share put_onto_surface(const Team& team, const SurfaceDensity& density, const Share& sites,
                       Observer& observer) {
  std::vector<Position> places(sites.size() / 3);
  const std::int64_t first = team.exclusive_scan(std::ssize(places));
  const double spacing = density.packing_distance(team.total(std::ssize(places)));
  in_blocks(team, observer, std::ssize(places), block_size, [&](Range block) {
    for (auto i = block.first; i < block.last; ++i)
      places[i] = projected(density.surface(), {sites[3 * i], sites[3 * i + 1], sites[3 * i + 2]}, first + i,
                            spacing);
  });
  if (!density.is_uniform()) return from_bytes<double>(std::as_bytes(std::span(places)));

  places = team.all_gather(places);
  std::vector<Position> bare;
  for (int round = 0; round < rounds; ++round) {
    const KdTree tree = tree_of(places);
    if (round == 0) bare = bare_places(team, density, tree, spacing, observer);
    bare = collect<Position>(team, observer, std::ssize(bare), [&](std::int64_t i) {
      const Position place = barest_near(bare[i], density, tree, spacing);
      return gap_at(tree, place) > widest_gap * spacing ? std::optional(place) : std::nullopt;
    });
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
      moves.push_back(
          move_of(site, place, std::min(gap_at(tree, place) - widest_gap * spacing, longest_move * spacing)));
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
