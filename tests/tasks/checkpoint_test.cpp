#include "tasks/production/checkpoint.hpp"

#include "support/support.hpp"

namespace bluecap {
namespace {

using test::world;

const UniformDensity torus(Space{});

Record identity() { return {{"seed", std::int64_t{3}}}; }

Recipe recipe_for(Method method) {
  return {.method = method, .points = 600, .samples_per_site = 48, .max_iterations = 60};
}

Results nothing_yet() { return {{{{}, 0, 600}, {}}, {}}; }

TEST(CheckpointOnRanks, ARunThatChangesRanksAtEveryStepEndsWithTheSameBits) {
  for (const Method method : {Method::ccvt, Method::lloyd}) {
    Recipe recipe = recipe_for(method);
    if (method == Method::lloyd) recipe.max_iterations = 4;
    Observer silent;
    SetMaker unbroken(world(), recipe, torus, 0);
    while (!unbroken.finished()) unbroken.advance(silent);
    const std::vector<double> expected = world().all_gather(unbroken.coordinates());

    const Path path = test::scratch() / "state.h5";
    std::vector<double> found;
    for (int step = 0; !world().any(!found.empty()); ++step) {
      const bool works = world().rank() <= step % world().size();
      const Team group = world().split(works ? 0 : 1);
      if (!works) continue;
      const Checkpoint checkpoint(group, path, identity());
      SetMaker maker = step == 0 ? SetMaker(group, recipe, torus, 0)
                                 : *checkpoint.restore(recipe, torus, group.share(600)).maker;
      maker.advance(silent);
      if (maker.finished()) found = group.all_gather(maker.coordinates());
      checkpoint.save(nothing_yet(), &maker);
    }
    EXPECT_TRUE(!world().is_root() || found == expected);
  }
}

/// They are all that the next search knows of these cells.
std::vector<float> reaches_at_rest(const SetMaker& maker) {
  const Tessellation& tessellation = maker.solver()->tessellation();
  std::vector<float> reaches;
  for (std::int64_t tile = 0; tile < tessellation.own_tiles().size(); ++tile) {
    const Range range = tessellation.cells_of(tile);
    for (auto i = range.first; tessellation.is_at_rest(tile) && i < range.last; ++i)
      reaches.push_back(tessellation.cells()[i].reach2);
  }
  return reaches;
}

TEST(CheckpointOnRanks, KeepsTheTilesThatAreAtRest) {
  const Recipe recipe{.method = Method::ccvt, .points = 9000, .samples_per_site = 24, .max_iterations = {}};
  const Checkpoint checkpoint(world(), test::scratch() / "state.h5", identity());
  Observer silent;
  SetMaker unbroken(world(), recipe, torus, 0);

  while (!world().any(!reaches_at_rest(unbroken).empty())) unbroken.advance(silent);
  ASSERT_FALSE(unbroken.finished());
  checkpoint.save(nothing_yet(), &unbroken);

  SetMaker resumed = *checkpoint.restore(recipe, torus, world().share(recipe.points)).maker;
  EXPECT_EQ(reaches_at_rest(resumed), reaches_at_rest(unbroken));
  const std::int64_t scans_before = unbroken.solver()->scans();
  for (SetMaker* maker : {&unbroken, &resumed}) {
    while (!maker->finished()) maker->advance(silent);
  }
  EXPECT_EQ(resumed.coordinates(), unbroken.coordinates());
  EXPECT_EQ(resumed.solver()->scans(), unbroken.solver()->scans() - scans_before);
}

TEST(CheckpointOnRanks, DamageOrOtherParametersAreRefused) {
  const Path path = test::scratch() / "state.h5";
  const Recipe recipe = recipe_for(Method::ccvt);
  const SetMaker maker(world(), recipe, torus, 0);
  Checkpoint(world(), path, identity()).save(nothing_yet(), &maker);
  const auto restore_as = [&](const Record& record) {
    return [&, record] { Checkpoint(world(), path, record).restore(recipe, torus, world().share(600)); };
  };
  EXPECT_TRUE(test::refuses(restore_as({{"seed", std::int64_t{4}}}), "its seed is 3, and here it is 4"));

  std::string bytes = read_file(path);
  bytes[bytes.size() / 2] ^= 1;
  world().any(false);  // all have read it
  world().on_root([&] { write_file(path, bytes); });
  EXPECT_TRUE(test::refuses(restore_as(identity()), "does not match its checksum"));
  world().on_root([&] { write_file(path, bytes.substr(0, 5000)); });
  EXPECT_TRUE(test::refuses(restore_as(identity()), "truncated"));
}

}  // namespace
}  // namespace bluecap
