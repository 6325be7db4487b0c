#include "samplers/direct.hpp"

#include <functional>

#include "parallel/threads.hpp"
#include "samplers/darts.hpp"
#include "samplers/lattices.hpp"
#include "samplers/sequences.hpp"

namespace bluecap {
namespace {

using Sampler = std::function<Position(std::int64_t)>;

double ratio(double part, std::int64_t whole) { return part / static_cast<double>(whole); }

Sampler white_noise(const Density& density, const Random& random) {
  return [&density, random](std::int64_t i) {
    const auto numbers = random.uniform(i);
    Position place{numbers[0], numbers[1], numbers[2]};
    if (density.raster() != nullptr || !density.geometry().is_flat()) {
      density.locate({numbers.data(), 1}, {&place, 1});
    }
    return place;
  };
}

Sampler grid(std::int64_t side, const std::optional<Random>& jitter) {
  return [side, jitter](std::int64_t i) {
    const auto within = jitter ? jitter->uniform(i) : std::array{0.5, 0.5, 0.5, 0.5};
    Position place{};
    for (int axis = 0; axis < 3; ++axis, i /= side) {
      place[axis] = (ratio(static_cast<double>(i % side) + within[axis], side));
    }
    return place;
  };
}

Sampler hexagonal(HexLayout layout) {
  return [layout](std::int64_t i) {
    const std::int64_t row = i / layout.columns;
    return Position{
        ratio(static_cast<double>(i % layout.columns) + (row % 2 == 0 ? 0.25 : 0.75), layout.columns),
        ratio(static_cast<double>(row) + 0.5, layout.rows), 0};
  };
}

Sampler rank1(std::int64_t n, double jitter, const Random& random) {
  return [n, random, generator = rank1_generator(n),
          side = jitter / std::sqrt(static_cast<double>(n))](std::int64_t i) {
    const auto numbers = random.uniform(i);
    return Position{(ratio(static_cast<double>(i), n) + side * (numbers[0] - 0.5)),
                    (ratio(static_cast<double>(i * generator % n), n) + side * (numbers[1] - 0.5)), 0};
  };
}

Sampler sampler_for(const Recipe& recipe, const Density& density, const Random& random) {
  const std::int64_t n = recipe.points;
  switch (recipe.method) {
    case Method::grid:
      return grid(grid_side(n, density.space().dim), {});
    case Method::jittered:
      return grid(grid_side(n, density.space().dim), random);
    case Method::hex:
      return hexagonal(hex_layout(n));
    case Method::rank1:
      return rank1(n, recipe.jitter, random);
    case Method::halton:
      return halton;
    case Method::sobol:
      return sobol;
    case Method::darts:
      return [darts = throw_darts(density.space(), n, random)](std::int64_t i) {
        return Position{darts[i][0], darts[i][1], 0};
      };
    default:
      return white_noise(density, random);
  }
}

}  // namespace

std::vector<double> sample_directly(const Recipe& recipe, const Density& density, std::uint64_t set,
                                    Range wanted) {
  const Sampler sampler = sampler_for(recipe, density, {recipe.seed, set});
  const int dim = density.space().dim;
  std::vector<double> coordinates(wanted.size() * dim);
  in_blocks(wanted.size(), 1 << 14, [&](Range block) {
    for (auto i = block.first; i < block.last; ++i) {
      std::copy_n((recipe.method == Method::rank1 || recipe.method == Method::jittered
                       ? Geometry({Domain::torus, dim}).project(sampler(wanted.first + i))
                       : sampler(wanted.first + i))
                      .begin(),
                  dim, &coordinates[i * dim]);
    }
  });
  return coordinates;
}

}  // namespace bluecap
