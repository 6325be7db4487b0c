#include "parallel/memory.hpp"

#include <fstream>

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

TEST(MemoryOnRanks, OneRankThatLacksRoomStopsAll) {
  const double bytes = test::world().is_root() ? 1e18 : 1;
  EXPECT_TRUE(test::refuses([&] { require_memory(test::world(), bytes, "this", "do less"); }, "do less"));
}

}  // namespace
}  // namespace bluecap
