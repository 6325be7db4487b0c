#include "parallel/memory.hpp"

#include <unistd.h>

#include <algorithm>
#include <fstream>

#include "base/pages.hpp"
#include "parallel/cost.hpp"
#include "support/support.hpp"

namespace bluecap {
namespace {

void put(const std::filesystem::path& path, const char* text) {
  create_directories(path.parent_path());
  std::ofstream(path) << text;
}

TEST(Memory, TheTightestGroupAboveTheProcessIsItsLimit) {
  const auto root = test::scratch();
  put(root / "unified", "0::/slurm/job/step\n");
  put(root / "slurm/memory.max", "9000\n");
  put(root / "slurm/job/memory.max", "5000\n");
  put(root / "slurm/job/step/memory.max", "max\n");
  EXPECT_EQ(cgroup_limit(root / "unified", root), 5000);
  put(root / "legacy", "5:cpu:/other\n4:memory:/job\n");
  put(root / "memory/job/memory.limit_in_bytes", "700\n");
  EXPECT_EQ(cgroup_limit(root / "legacy", root), 700);
  EXPECT_EQ(cgroup_limit(root / "absent", root), std::nullopt);
}

TEST(Pages, AreReleasedOnlyWhereTheyLieWhollyInTheStretch) {
  const auto page = static_cast<std::size_t>(sysconf(_SC_PAGESIZE));
  const Pages pages(5 * page);
  const std::span<char> bytes(pages.as<char>(), 5 * page);
  std::ranges::fill(bytes, 1);
  pages.release(page - 1, 4 * page - 1);
  EXPECT_EQ(std::ranges::count(bytes, 0), 2 * page);
  EXPECT_EQ(std::ranges::count(bytes.subspan(page, 2 * page), 0), 2 * page);
}

TEST(Ranks, TheFullestNodeHasAsManyPartsAsAnyRunOfItsRanks) {
  for (const Ranks ranks : {Ranks{1, 1}, Ranks{8, 1}, Ranks{8, 8}, Ranks{12, 4}, Ranks{1280, 128}}) {
    for (const std::int64_t parts : {1, 5, 10, 64, 161}) {
      const Partition dealt{parts, ranks.all};
      std::int64_t most = 0;
      for (int first = 0; first < ranks.all; first += ranks.on_node)
        most = std::max(most, dealt.start(first + ranks.on_node) - dealt.start(first));
      EXPECT_DOUBLE_EQ(ranks.share_of(parts) * static_cast<double>(parts * ranks.on_node), most);
    }
  }
}

TEST(MemoryOnRanks, OneRankThatLacksRoomStopsAll) {
  const double bytes = test::world().is_root() ? 1e18 : 1;
  EXPECT_TRUE(test::refuses([&] { require_memory(test::world(), bytes, "this", "do less"); }, "do less"));
}

}  // namespace
}  // namespace bluecap
