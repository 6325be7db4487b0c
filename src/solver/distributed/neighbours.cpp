#include "solver/distributed/neighbours.hpp"

#include <numeric>

namespace bluecap {
namespace {

/// What the search knows of a cell, whichever rank has it.
struct Profile {
  Ball ball;
  std::int64_t site;
  std::int32_t tile;
  Point tile_centre;
  bool at_rest;
};

Profile profile_of(std::int32_t cell, const Tessellation& tessellation, std::span<const Ball> balls,
                   std::span<const Point> tile_centres) {
  const std::int64_t tile = tessellation.tile_of(cell);
  return {balls[cell], tessellation.sites.first + cell,
          static_cast<std::int32_t>(tessellation.tiles.first + tile), tile_centres[tile],
          tessellation.at_rest[tile] != 0};
}

/// Of two cells' tiles, the one that lies behind the other along a slanting line. So each tile hosts half of
/// its border.
std::int32_t host_of(const Profile& a, const Profile& b) {
  if (a.tile > b.tile) return host_of(b, a);
  constexpr std::array<std::int64_t, 3> slant{13, 8, 3};
  std::int64_t lead = 0;
  for (int axis = 0; axis < 3; ++axis)
    lead += slant[axis] * difference(b.tile_centre[axis], a.tile_centre[axis]);
  return lead > 0 ? a.tile : b.tile;
}

/// Balls round runs of this many cells outline a rank's region for its neighbours.
constexpr std::size_t outline_run = 256;

/// The other ranks' cells that may overlap this rank's. Ranks first learn which others are near,
/// then those ranks' outlines, and then send the cells that touch an outline.
std::vector<Profile> gather_ghosts(const Tessellation& tessellation, std::span<const Ball> balls,
                                   std::span<const Point> tile_centres) {
  const Team& team = tessellation.team;
  if (team.size() == 1) return {};
  std::vector<Ball> outline;
  for (std::size_t first = 0; first < balls.size(); first += outline_run) {
    outline.push_back(enclose(balls.subspan(first, std::min(outline_run, balls.size() - first))));
  }

  Messages outlines;
  for (const auto& [region, rank] : regions_of(team, outline)) {
    for (const Ball& ball : outline) {
      if (rank != team.rank() && overlap(ball, region)) append(outlines[rank], ball);
    }
  }
  const BallTree tree(balls);
  Messages cells;
  for (const auto& [rank, bytes] : team.all_to_all(std::move(outlines))) {
    std::vector<std::int32_t> near;
    for (const Ball& ball : from_bytes<Ball>(bytes)) tree.find(ball, near);
    std::ranges::sort(near);
    near.erase(std::unique(near.begin(), near.end()), near.end());
    for (const std::int32_t cell : near)
      append(cells[rank], profile_of(cell, tessellation, balls, tile_centres));
  }
  return unpack<Profile>(team.all_to_all(std::move(cells)));
}

/// The sweep over `members`, whose balls these are, without the pairs in which the larger cell cannot meet
/// the smaller.
Sweep sweep_of(std::span<const std::int32_t> members, std::span<const Ball> balls,
               std::vector<CellPair> pairs, std::span<const Cell> cells, int dim, bool rotations) {
  std::erase_if(pairs, [&](CellPair pair) {
    auto [large, small] = pair;
    if (balls[large].radius < balls[small].radius) std::swap(large, small);
    return !may_exchange(cells[members[large]], balls[large], balls[small], dim);
  });
  return {members, pairs, rotations};
}

/// Whether `cell` takes up the pair that it forms with a cell of another tile. The larger of the two decides,
/// as that takes its samples, unless it is at rest and so does not look.
bool claims(const Cell& cell, const Profile& own, const Profile& other, int dim) {
  if (std::pair(own.ball.radius, own.site) < std::pair(other.ball.radius, other.site)) return other.at_rest;
  return may_exchange(cell, own.ball, other.ball, dim);
}

/// Each contact was found at one of its ends. Returns all the ends that are on this rank.
std::vector<Contact> with_far_ends(std::span<const std::vector<Contact>> claimed,
                                   const Tessellation& tessellation) {
  std::vector<Contact> seams;
  Messages far_ends;
  for (const auto& contacts : claimed) {
    for (const Contact& contact : contacts) {
      seams.push_back(contact);
      const bool near = tessellation.sites.contains(contact.other);
      const int rank = near ? tessellation.team.rank() : tessellation.tiling.rank_of_site(contact.other);
      const Range there = near ? tessellation.sites : tessellation.tiling.sites_of(rank);
      const Contact reverse{static_cast<std::int32_t>(contact.other - there.first), contact.host,
                            tessellation.sites.first + contact.cell};
      if (near) {
        seams.push_back(reverse);
      } else {
        append(far_ends[rank], reverse);
      }
    }
  }
  std::ranges::copy(unpack<Contact>(tessellation.team.all_to_all(std::move(far_ends))),
                    std::back_inserter(seams));
  return seams;
}

}  // namespace

std::vector<Region> regions_of(const Team& team, std::span<const Ball> balls) {
  std::vector<Region> own;
  if (!balls.empty()) own.push_back({enclose(balls), team.rank()});
  return team.all_gather(own);
}

Neighbours find_neighbours(Tessellation& tessellation, Margin margin, bool rotations) {
  const int dim = tessellation.layout.dim;
  const Range sites = tessellation.sites;
  std::vector<Ball> balls(sites.size());
  std::vector<Point> tile_centres(tessellation.tiles.size());
  tessellation.for_each_tile([&](std::int64_t tile, Range range) {
    for (auto i = range.first; i < range.last; ++i) {
      if (tessellation.at_rest[tile] == 0) survey(tessellation.cells[i], dim, margin);
      balls[i] = ball_of(tessellation.cells[i], margin);
    }
    tile_centres[tile] = enclose(std::span(balls).subspan(range.first, range.size())).centre;
  });
  const std::vector<Profile> ghosts = gather_ghosts(tessellation, balls, tile_centres);
  for (const Profile& ghost : ghosts) balls.push_back(ghost.ball);
  const auto profile = [&](std::int32_t i) {
    return i < sites.size() ? profile_of(i, tessellation, balls, tile_centres) : ghosts[i - sites.size()];
  };

  const BallTree tree(balls);
  std::vector<Sweep> sweeps(tessellation.tiles.size());
  std::vector<std::vector<Contact>> claimed(tessellation.tiles.size());
  tessellation.for_each_tile([&](std::int64_t tile, Range range) {
    if (tessellation.at_rest[tile] != 0) return;
    const auto first = static_cast<std::int32_t>(range.first);
    std::vector<CellPair> inside = tree.overlaps(range);
    std::size_t count = 0;
    for (const auto [j, i] : inside) {
      if (range.contains(j)) {
        inside[count++] = {j - first, i - first};
      } else if (const Profile own = profile(i), other = profile(j);
                 claims(tessellation.cells[i], own, other, dim)) {
        claimed[tile].push_back({i, host_of(own, other), other.site});
      }
    }
    inside.resize(count);
    std::vector<std::int32_t> members(range.size());
    std::iota(members.begin(), members.end(), first);
    sweeps[tile] = sweep_of(members, std::span(balls).subspan(first, range.size()), std::move(inside),
                            tessellation.cells, dim, rotations);
  });
  return {std::move(sweeps), with_far_ends(claimed, tessellation)};
}

Sweep sweep_over(std::span<const std::int32_t> members, std::span<const Cell> cells, Margin margin, int dim,
                 bool rotations) {
  std::vector<Ball> balls;
  balls.reserve(members.size());
  for (const std::int32_t member : members) balls.push_back(ball_of(cells[member], margin));
  return sweep_of(members, balls, BallTree(balls).overlaps({0, std::ssize(balls)}), cells, dim, rotations);
}

}  // namespace bluecap
