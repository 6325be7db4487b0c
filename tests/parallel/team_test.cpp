#include "parallel/team.hpp"

#include <numeric>

#include "parallel/sort.hpp"
#include "parallel/work_queue.hpp"
#include "support/support.hpp"

namespace bluecap {
namespace {

using test::world;

std::vector<std::int64_t> indices(Range range) {
  std::vector<std::int64_t> items(range.size());
  std::iota(items.begin(), items.end(), range.first);
  return items;
}

TEST(Partition, OwnerAgreesWithRangesBeyondThirtyTwoBits) {
  for (const std::int64_t items : {std::int64_t{2}, std::int64_t{1000}, (std::int64_t{1} << 60) + 7}) {
    const Partition partition{items, 1021};
    EXPECT_EQ(partition.start(1021), items);
    for (int part = 0; part < 1021; ++part) {
      if (partition[part].size() == 0) continue;
      EXPECT_EQ(partition.owner(partition[part].first), part);
      EXPECT_EQ(partition.owner(partition[part].last - 1), part);
    }
  }
}

TEST(TeamOnRanks, ConcatenatesInRankOrder) {
  EXPECT_EQ(world().all_gather(indices(world().share(3))), indices({0, 3}));
}

TEST(TeamOnRanks, ReslicesFromOneRankToAll) {
  const Range share = world().share(17);
  EXPECT_EQ(world().repartition(indices({0, world().is_root() ? 17 : 0}), share.size()), indices(share));
}

TEST(TeamOnRanks, RoutesEachItemToItsRank) {
  const auto arrived = world().route(indices(world().share(60)), [](auto i) { return i % world().size(); });
  EXPECT_EQ(std::ssize(arrived), 60 / world().size());
  for (const auto item : arrived) EXPECT_EQ(item % world().size(), world().rank());
}

TEST(SortOnRanks, GivesEachRankItsStretchOfTheOrder) {
  const Range share = world().share(1009);
  std::vector<std::int64_t> shuffled = indices(share);
  for (std::int64_t& item : shuffled) item = item * 373 % 1009;
  EXPECT_EQ(sort_across(world(), shuffled, share.size(), std::less()), indices(share));
}

TEST(WorkQueueOnRanks, DealsEachItemOnce) {
  WorkQueue queue(world(), 40, world().size());
  std::vector<std::int64_t> taken;
  while (const auto item = queue.take(false)) taken.push_back(*item);
  taken = world().all_gather(taken);
  std::ranges::sort(taken);
  EXPECT_EQ(taken, indices({0, 40}));
}

TEST(TeamOnRanks, AnErrorOnOneRankIsThrownOnAll) {
  const auto work = [] {
    if (world().rank() == world().size() - 1) throw InputError("the last rank's");
  };
  EXPECT_TRUE(test::refuses([&] { world().together(work); }, "the last rank's"));
}

}  // namespace
}  // namespace bluecap
