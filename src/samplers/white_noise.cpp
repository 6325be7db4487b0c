#include "samplers/white_noise.hpp"

#include "samplers/direct.hpp"

namespace bluecap {
namespace {

PointRule white_noise(const Problem& problem) {
  return [&density = problem.density, random = problem.random()](std::int64_t i) {
    const auto numbers = random.uniform(i);
    Position place{numbers[0], numbers[1], numbers[2]};
    if (density.raster() != nullptr || !density.geometry().is_flat())
      density.locate({numbers.data(), 1}, {&place, 1});
    return place;
  };
}

}  // namespace

const MethodInfo random_method{.name = "random",
                               .least_dim = 1,
                               .most_dim = 3,
                               .works_on_surfaces = true,
                               .follows_density = true,
                               .begin = begin_directly<white_noise>,
                               .bytes = bytes_of_share};

}  // namespace bluecap
