#include <cmath>

#include "density/raster_density.hpp"
#include "solver/distributed/seams.hpp"
#include "solver/distributed/strays.hpp"
#include "solver/solver.hpp"
#include "support/support.hpp"

namespace bluecap {
namespace {

using test::world;

/// An even picture that fills only a part of the curve's square, so that the curve leaves it and comes back.
RasterDensity strip() { return {{{130, 37, 1}, std::vector<float>(130UL * 37, 1)}, Domain::box, 2}; }

Tessellation dealt(const Team& team, const Density& density, std::int64_t sites) {
  Tessellation tessellation(team, density.space(), Tiling(sites, team.size()));
  deal_along_curve(tessellation, {density, sites, 16, 16, 1});
  return tessellation;
}

/// In spacings of an even set.
double longest_reach(const Tessellation& tessellation, const Density& density) {
  float most = 0;
  for (const Cell& cell : tessellation.own()) most = std::max(most, cell.reach2);
  const auto sites = static_cast<double>(tessellation.tiling.tiles.items);
  return std::sqrt(tessellation.team.max(most) * sites / Geometry(density.space()).measure()) /
         tessellation.frame.unit();
}

std::vector<std::int32_t> all_words(const Tessellation& tessellation) {
  std::vector<std::int32_t> words;
  for (const Cell& cell : tessellation.own())
    std::ranges::copy(cell.storage(tessellation.layout), std::back_inserter(words));
  return tessellation.team.all_gather(words);
}

TEST(StraysOnRanks, ComeHomeInTheSameWayOnAnyRanks) {
  const RasterDensity density = strip();
  Tessellation shared = dealt(world(), density, 20000);
  ASSERT_GT(longest_reach(shared, density), 15);
  const Int128 before = sum_over(world(), {.gain = shared.recount()}).gain;
  const Int128 gain = sum_over(world(), {.gain = relay_strays(shared)}).gain;
  EXPECT_TRUE(sum_over(world(), {.gain = shared.recount()}).gain == before - gain);
  EXPECT_LT(longest_reach(shared, density), 4);

  Tessellation alone = dealt(Team(), density, 20000);
  relay_strays(alone);
  EXPECT_TRUE(all_words(shared) == all_words(alone));
}

TEST(Seams, EveryTileHostsAboutAsMuch) {
  const UniformDensity density(Space{});
  Tessellation tessellation = dealt(Team(), density, 40000);
  std::vector<double> visitors(tessellation.tiles.size());
  double all = 0;
  for (const auto& round : plan_visits(tessellation, find_neighbours(tessellation, {1.1F}, true).seams)) {
    for (const Visit& visit : round) ++visitors[visit.host], ++all;
  }
  EXPECT_LT(std::ranges::max(visitors), 1.25 * all / static_cast<double>(visitors.size()));
}

TEST(TilesAtRest, AreSearchedOnlyFromTheTilesThatAreNot) {
  const RasterDensity density = strip();
  Tessellation tessellation = dealt(Team(), density, 2000);
  const auto contacts_of_tile_3 = [&](const Neighbours& neighbours) {
    std::vector<std::pair<std::int32_t, std::int64_t>> found;
    for (const Contact& contact : neighbours.seams) {
      if (tessellation.cells_of(3).contains(contact.cell)) found.emplace_back(contact.cell, contact.other);
    }
    std::ranges::sort(found);
    return found;
  };
  const Neighbours whole = find_neighbours(tessellation, {1.1F}, true);
  std::ranges::fill(tessellation.at_rest, 1);
  tessellation.at_rest[3] = 0;
  const Neighbours part = find_neighbours(tessellation, {1.1F}, true);
  EXPECT_TRUE(std::ranges::includes(contacts_of_tile_3(part), contacts_of_tile_3(whole)));
  EXPECT_EQ(part.seams.size(), 2 * contacts_of_tile_3(part).size());
  EXPECT_EQ(part.tiles[3].edges.size(), whole.tiles[3].edges.size());
  EXPECT_TRUE(part.tiles[2].edges.empty());
}

}  // namespace
}  // namespace bluecap
