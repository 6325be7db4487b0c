#include <bluecap/error.hpp>
#include <cmath>

#include "density/raster_density.hpp"
#include "solver/distributed/outliers.hpp"
#include "solver/distributed/seams.hpp"
#include "solver/solver.hpp"
#include "support/support.hpp"

namespace bluecap {
namespace {

using test::world;

/// An even picture that fills only a part of the curve's square, so that the curve leaves it and comes back.
RasterDensity strip() { return {{{130, 37, 1}, std::vector<float>(130UL * 37, 1)}, Domain::box, 2}; }

Tessellation along_curve(const Team& team, const Density& density, std::int64_t sites) {
  Tessellation tessellation(team, density.space(), Tiling(sites, team.size()));
  StopRequest never;
  assign_along_curve(tessellation, {density, sites, 16, 16, 1}, never);
  return tessellation;
}

Neighbours neighbours_of(Tessellation& tessellation) {
  StopRequest never;
  return find_neighbours(tessellation, {1.1F}, true, never);
}

/// In spacings of an even set.
double longest_reach(const Tessellation& tessellation, const Density& density) {
  float most = 0;
  for (const Cell& cell : tessellation.own_cells()) most = std::max(most, cell.reach2);
  const auto sites = static_cast<double>(tessellation.tiling().site_count());
  return std::sqrt(tessellation.team().max(most) * sites / Geometry(density.space()).measure()) /
         tessellation.frame().unit();
}

std::vector<std::int32_t> all_words(const Tessellation& tessellation) {
  std::vector<std::int32_t> words;
  for (const Cell& cell : tessellation.own_cells())
    std::ranges::copy(cell.storage(tessellation.layout()), std::back_inserter(words));
  return tessellation.team().all_gather(words);
}

TEST(OutliersOnRanks, AreReassignedInTheSameWayOnAnyRanks) {
  const RasterDensity density = strip();
  Tessellation shared = along_curve(world(), density, 20000);
  ASSERT_GT(longest_reach(shared, density), 15);
  const Int128 before = sum_over(world(), {.gain = shared.recompute()}).gain;
  const Int128 gain = sum_over(world(), {.gain = reassign_outliers(shared)}).gain;
  EXPECT_TRUE(sum_over(world(), {.gain = shared.recompute()}).gain == before - gain);
  EXPECT_LT(longest_reach(shared, density), 4);

  Tessellation alone = along_curve(Team(), density, 20000);
  reassign_outliers(alone);
  EXPECT_TRUE(all_words(shared) == all_words(alone));
}

TEST(Tessellation, RefusesSamplesThatItHasNoStorageFor) {
  const UniformDensity density(Space{});
  Tessellation tessellation = along_curve(Team(), density, 300);
  tessellation.cells().front().capacity = 17;
  EXPECT_THROW(tessellation.bind_storage(0), Error);
}

TEST(Seams, EveryTileTakesAboutAsManyCells) {
  const UniformDensity density(Space{});
  Tessellation tessellation = along_curve(Team(), density, 40000);
  std::vector<double> cells_taken(tessellation.own_tiles().size());
  double all = 0;
  StopRequest never;
  for (const auto& round : plan_seam_rounds(tessellation, neighbours_of(tessellation).seams, never)) {
    for (const Transfer& transfer : round) ++cells_taken[transfer.owner], ++all;
  }
  EXPECT_LT(std::ranges::max(cells_taken), 1.25 * all / static_cast<double>(cells_taken.size()));
}

TEST(TilesAtRest, AreSearchedOnlyFromTheTilesThatAreNot) {
  const RasterDensity density = strip();
  Tessellation tessellation = along_curve(Team(), density, 2000);
  const auto edges_of_tile_3 = [&](const Neighbours& neighbours) {
    std::vector<std::pair<std::int32_t, std::int64_t>> found;
    for (const SeamEdge& edge : neighbours.seams) {
      if (tessellation.cells_of(3).contains(edge.cell)) found.emplace_back(edge.cell, edge.other);
    }
    std::ranges::sort(found);
    return found;
  };
  const Neighbours whole = neighbours_of(tessellation);
  for (std::int64_t tile = 0; tile < tessellation.own_tiles().size(); ++tile)
    tessellation.set_at_rest(tile, tile != 3);
  const Neighbours part = neighbours_of(tessellation);
  EXPECT_TRUE(std::ranges::includes(edges_of_tile_3(part), edges_of_tile_3(whole)));
  EXPECT_EQ(part.seams.size(), 2 * edges_of_tile_3(part).size());
  EXPECT_EQ(part.tiles[3].edges.size(), whole.tiles[3].edges.size());
  EXPECT_TRUE(part.tiles[2].edges.empty());
}

}  // namespace
}  // namespace bluecap
