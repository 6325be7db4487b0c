#include "samplers/white_noise.hpp"

#include "samplers/direct.hpp"

namespace bluecap {
namespace {

PointRule white_noise(const Problem& problem) {
  const bool fills_box = problem.density.fills_domain_evenly() && problem.geometry().is_flat();
  return [&density = problem.density, fills_box, random = problem.random()](std::int64_t i) {
    const auto numbers = random.uniform(i);
    const auto& extent = density.space().extent;
    Position place{numbers[0] * extent[0], numbers[1] * extent[1], numbers[2] * extent[2]};
    if (!fills_box) density.locate({numbers.data(), 1}, {&place, 1});
    return place;
  };
}

}  // namespace

const MethodInfo random_method{.name = "random",
                               .least_dim = 1,
                               .most_dim = 3,
                               .fills_rectangles = true,
                               .works_on_surfaces = true,
                               .follows_density = true,
                               .begin = begin_directly<white_noise>,
                               .bytes = bytes_of_share};

}  // namespace bluecap
