#include "solver/assign.hpp"

#include <bluecap/error.hpp>
#include <numeric>

#include "support/algorithm1.hpp"
#include "support/support.hpp"

namespace bluecap {
namespace {

using test::world;

AssignmentProblem problem_of(const Space& space, std::vector<std::int32_t> capacities, unsigned seed) {
  const std::size_t samples = std::accumulate(capacities.begin(), capacities.end(), 0);
  return {space, test::white_noise(space, capacities.size(), seed).coordinates, std::move(capacities),
          test::white_noise(space, samples, seed + 1000).coordinates};
}

std::vector<std::int64_t> assign_on_all(const AssignmentProblem& whole) {
  const auto share = [](const auto& items, std::int64_t width) {
    const Range own = world().share(std::ssize(items) / width);
    return std::vector(items.begin() + own.first * width, items.begin() + own.last * width);
  };
  Observer silent;
  return world().all_gather(
      assign(world(),
             {whole.space, share(whole.sites, 2), share(whole.capacities, 1), share(whole.samples, 2)},
             silent)
          .sites);
}

plain::Vec point(const std::vector<double>& coordinates, std::size_t i) {
  return {coordinates[2 * i], coordinates[2 * i + 1]};
}

TEST(AssignOnRanks, FindsTheBestOfAllAssignmentsOfATinyProblem) {
  for (unsigned seed = 0; seed < 10; ++seed) {
    const AssignmentProblem problem = problem_of({}, {2, 0, 1, 3, 1, 1}, seed);
    const auto energy = [&](const std::vector<std::int64_t>& sites) {
      double sum = 0;
      for (std::size_t i = 0; i < sites.size(); ++i)
        sum += plain::distance2(point(problem.samples, i), point(problem.sites, sites[i]));
      return sum;
    };
    std::vector<std::int64_t> trial{0, 0, 2, 3, 3, 3, 4, 5};
    const std::vector<std::int64_t> found = assign_on_all(problem);
    EXPECT_TRUE(std::ranges::is_permutation(found, trial));
    double best = energy(trial);
    while (std::ranges::next_permutation(trial).found) best = std::min(best, energy(trial));
    EXPECT_NEAR(energy(found), best, 1e-8);
  }
}

TEST(AssignOnRanks, IsCancelledOnAllRanksByAny) {
  struct Impatient : Observer {
    bool stop_requested() override { return world().rank() == world().size() - 1; }
  } observer;
  EXPECT_THROW(assign(world(), problem_of({}, {2, 3, 1}, world().rank()), observer), Cancelled);
}

TEST(AssignOnRanks, OverSeveralTilesMeetsEveryCapacityAndLeavesNoSwap) {
  std::vector<std::int32_t> capacities(4000);
  for (std::size_t i = 0; i < capacities.size(); ++i) capacities[i] = static_cast<std::int32_t>(i * i % 7);
  const AssignmentProblem problem = problem_of({}, capacities, 1);
  const std::vector<std::int64_t> found = assign_on_all(problem);
  if (!world().is_root()) return;
  if (Observer silent; world().size() > 1) {
    EXPECT_EQ(found, assign(Team(), problem, silent).sites);
    return;
  }
  std::vector<plain::Site> sites(capacities.size());
  for (std::size_t i = 0; i < found.size(); ++i) sites[found[i]].samples.push_back(point(problem.samples, i));
  for (std::size_t i = 0; i < sites.size(); ++i) {
    sites[i].place = point(problem.sites, i);
    ASSERT_EQ(std::ssize(sites[i].samples), capacities[i]);
  }
  EXPECT_FALSE(plain::swap_all(sites));
}

}  // namespace
}  // namespace bluecap
