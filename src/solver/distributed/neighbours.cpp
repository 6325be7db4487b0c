#include "solver/distributed/neighbours.hpp"

#include <numeric>

namespace bluecap {
namespace {

/// Where a cell belongs.
struct Home {
  std::int64_t site;
  std::int32_t tile;
  Point tile_centre;
};

struct Ghost {
  Ball ball;
  Home home;
};

/// Of two tiles, the one that lies behind the other along a slanting line. So each hosts half of its border.
std::int32_t host_of(const Home& a, const Home& b) {
  if (a.tile > b.tile) return host_of(b, a);
  constexpr std::array<std::int64_t, 3> slant{13, 8, 3};
  std::int64_t lead = 0;
  for (int axis = 0; axis < 3; ++axis)
    lead += slant[axis] * difference(b.tile_centre[axis], a.tile_centre[axis]);
  return lead > 0 ? a.tile : b.tile;
}

Home home_of(std::int32_t cell, const Tessellation& tessellation, std::span<const Point> tile_centres) {
  const std::int64_t site = tessellation.sites.first + cell;
  const std::int64_t tile = tessellation.tiling.tiles.owner(site);
  return {site, static_cast<std::int32_t>(tile), tile_centres[tile - tessellation.tiles.first]};
}

/// Balls round runs of this many cells outline a rank's region for its neighbours.
constexpr std::size_t outline_run = 256;

/// The balls of other ranks' cells that may overlap this rank's. Ranks first learn which others are near,
/// then those ranks' outlines, and then send the cells that touch an outline.
std::vector<Ghost> gather_ghosts(const Tessellation& tessellation, std::span<const Ball> balls,
                                 std::span<const Point> tile_centres) {
  const Team& team = tessellation.team;
  if (team.size() == 1) return {};
  std::vector<Ball> outline;
  for (std::size_t first = 0; first < balls.size(); first += outline_run) {
    outline.push_back(enclose(balls.subspan(first, std::min(outline_run, balls.size() - first))));
  }

  Mail outlines;
  for (const auto& [region, rank] : regions_of(team, outline)) {
    for (const Ball& ball : outline) {
      if (rank != team.rank() && overlap(ball, region)) append(outlines[rank], ball);
    }
  }
  const BallTree tree(balls);
  Mail cells;
  for (const auto& [rank, bytes] : team.deliver(std::move(outlines))) {
    std::vector<std::int32_t> near;
    for (const Ball& ball : from_bytes<Ball>(bytes)) tree.find(ball, near);
    std::ranges::sort(near);
    near.erase(std::unique(near.begin(), near.end()), near.end());
    for (const std::int32_t cell : near)
      append(cells[rank], Ghost{balls[cell], home_of(cell, tessellation, tile_centres)});
  }
  return unpack<Ghost>(team.deliver(std::move(cells)));
}

/// Drops the pairs in which the larger cell cannot meet the smaller.
void drop_strangers(std::vector<CellPair>& pairs, std::span<const std::int32_t> members,
                    std::span<const Cell> cells, std::span<const Ball> balls, int dim) {
  std::erase_if(pairs, [&](CellPair pair) {
    std::int32_t large = members[pair.low];
    std::int32_t small = members[pair.high];
    if (balls[large].radius < balls[small].radius) std::swap(large, small);
    return !may_exchange(cells[large], balls[large], balls[small], dim);
  });
}

/// Each contact was found at one of its ends. Returns all the ends that are on this rank.
std::vector<Contact> with_far_ends(std::span<const std::vector<Contact>> judged,
                                   const Tessellation& tessellation) {
  std::vector<Contact> seams;
  Mail far_ends;
  for (const auto& contacts : judged) {
    for (const Contact& contact : contacts) {
      seams.push_back(contact);
      const bool near = tessellation.sites.contains(contact.other);
      const int rank = near ? tessellation.team.rank() : tessellation.tiling.rank_of_site(contact.other);
      const Range there = near ? tessellation.sites : tessellation.tiling.sites_of(rank);
      const Contact reverse{static_cast<std::int32_t>(contact.other - there.first), contact.host,
                            tessellation.sites.first + contact.cell};
      near ? seams.push_back(reverse) : append(far_ends[rank], reverse);
    }
  }
  std::ranges::copy(unpack<Contact>(tessellation.team.deliver(std::move(far_ends))),
                    std::back_inserter(seams));
  return seams;
}

}  // namespace

std::vector<Region> regions_of(const Team& team, std::span<const Ball> balls) {
  std::vector<Region> own;
  if (!balls.empty()) own.push_back({enclose(balls), team.rank()});
  return team.concatenate(own);
}

Neighbours find_neighbours(Tessellation& tessellation, Margin margin, bool rotations) {
  const int dim = tessellation.layout.dim;
  const Range sites = tessellation.sites;
  Neighbours neighbours{std::vector<Ball>(sites.size()), std::vector<Sweep>(tessellation.tiles.size()), {}};
  std::vector<Ball>& balls = neighbours.balls;
  std::vector<Point> tile_centres(tessellation.tiles.size());
  tessellation.for_each_tile([&](std::int64_t tile, Range range) {
    for (auto i = range.first; i < range.last; ++i) balls[i] = survey(tessellation.cells[i], dim, margin);
    tile_centres[tile] = enclose(std::span(balls).subspan(range.first, range.size())).centre;
  });
  const std::vector<Ghost> ghosts = gather_ghosts(tessellation, balls, tile_centres);
  for (const Ghost& ghost : ghosts) balls.push_back(ghost.ball);
  const auto home = [&](std::int32_t ball) {
    return ball < sites.size() ? home_of(ball, tessellation, tile_centres) : ghosts[ball - sites.size()].home;
  };

  // A pair between tiles is judged where its larger cell is, as that takes the cell's samples.
  const BallTree tree(balls);
  std::vector<std::vector<Contact>> judged(tessellation.tiles.size());
  tessellation.for_each_tile([&](std::int64_t tile, Range range) {
    const auto first = static_cast<std::int32_t>(range.first);
    std::vector<CellPair> inside = tree.overlaps(range);
    std::size_t count = 0;
    for (const auto [j, i] : inside) {
      if (range.contains(j)) {
        inside[count++] = {j - first, i - first};
      } else if (std::pair(balls[i].radius, home(i).site) > std::pair(balls[j].radius, home(j).site) &&
                 may_exchange(tessellation.cells[i], balls[i], balls[j], dim)) {
        judged[tile].push_back({i, host_of(home(i), home(j)), home(j).site});
      }
    }
    inside.resize(count);
    std::vector<std::int32_t> members(range.size());
    std::iota(members.begin(), members.end(), first);
    drop_strangers(inside, members, tessellation.cells, balls, dim);
    neighbours.tiles[tile] = Sweep(members, inside, rotations);
  });
  balls.resize(sites.size());

  neighbours.seams = with_far_ends(judged, tessellation);
  return neighbours;
}

Sweep sweep_over(std::span<const std::int32_t> members, std::span<const Cell> cells,
                 std::span<const Ball> balls, int dim, bool rotations) {
  std::vector<Ball> chosen;
  chosen.reserve(members.size());
  for (const std::int32_t member : members) chosen.push_back(balls[member]);
  std::vector<CellPair> pairs = BallTree(chosen).overlaps({0, std::ssize(chosen)});
  drop_strangers(pairs, members, cells, balls, dim);
  return {members, pairs, rotations};
}

}  // namespace bluecap
