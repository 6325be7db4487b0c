#include "parallel/memory.hpp"

#include <unistd.h>

#include <algorithm>
#include <fstream>

#include "base/pages.hpp"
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

TEST(MemoryOnRanks, OneRankThatLacksRoomStopsAll) {
  const double bytes = test::world().is_root() ? 1e18 : 1;
  EXPECT_TRUE(test::refuses([&] { require_memory(test::world(), bytes, "this", "do less"); }, "do less"));
}

}  // namespace
}  // namespace bluecap
