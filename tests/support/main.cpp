#include <unistd.h>

#include <cstdlib>
#include <random>

#include "parallel/runtime.hpp"
#include "parallel/threads.hpp"
#include "support/support.hpp"

namespace bluecap::test {
namespace {

Team everyone;
std::filesystem::path scratch_root;

}  // namespace

const Team& world() { return everyone; }

std::filesystem::path scratch() {
  static int folders = 0;
  auto folder = scratch_root / std::to_string(folders++);
  everyone.on_root([&] { std::filesystem::create_directories(folder); });
  return folder;
}

PointSet white_noise(const Space& space, std::size_t count, unsigned seed) {
  std::mt19937_64 engine(seed);
  PointSet points{space, {}};
  for (std::size_t i = 0; i < count * space.dim; ++i) {
    points.coordinates.push_back(std::uniform_real_distribution(0.0, space.extent[i % space.dim])(engine));
  }
  return points;
}

PointSet share_of(const Team& team, const PointSet& points) {
  const Range own = team.share(std::ssize(points)).times(points.space.dim);
  return {points.space, {points.coordinates.begin() + own.first, points.coordinates.begin() + own.last}};
}

}  // namespace bluecap::test

int main(int argc, char** argv) {
  using namespace bluecap::test;
  const bool launched = std::getenv("PMIX_RANK") != nullptr || std::getenv("PMI_RANK") != nullptr;
  if (launched) everyone = bluecap::start_mpi();
  const auto leader = everyone.total(everyone.is_root() ? getpid() : 0);
  scratch_root = std::filesystem::temp_directory_path() / ("bluecap-test-" + std::to_string(leader));
  if (!everyone.is_root()) GTEST_FLAG_SET(brief, true);
  ::testing::InitGoogleTest(&argc, argv);
  bool failed = false;
  bluecap::with_threads(bluecap::default_thread_count(everyone),
                        [&] { failed = everyone.any(RUN_ALL_TESTS() != 0); });
  if (everyone.is_root()) std::filesystem::remove_all(scratch_root);
  everyone = {};
  bluecap::end_mpi();
  return failed ? 1 : 0;
}
