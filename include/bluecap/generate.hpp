#pragma once

#include <bluecap/density.hpp>
#include <bluecap/error.hpp>
#include <bluecap/execution.hpp>
#include <bluecap/mesh.hpp>
#include <bluecap/method.hpp>
#include <bluecap/points.hpp>
#include <cstdint>
#include <optional>
#include <string>

namespace bluecap {

struct GenerateOptions {
  std::int64_t points = 1024;
  Method method = Method::ccvt;
  std::optional<Domain> domain = {};  ///< The torus, or the box if there is a density.
  int dim = 2;                        ///< 2, 3, or for some baselines 1. The sphere ignores it.
  std::string density = {};           ///< An expression in x, y and z. Empty is uniform.
  int samples_per_site = 256;         ///< More give a more regular set, in more time and memory.
  std::uint64_t seed = 0;
  std::uint64_t set = 0;                            ///< Which of the seed's independent sets.
  std::optional<std::int64_t> max_iterations = {};  ///< Or else until equilibrium.
  std::optional<DensityGrid> density_grid = {};     ///< In place of `density`.
  /// For an iterative method: point i of the result is point i of this set, moved. The set gives the count,
  /// the dimension and, unless `domain` does, the domain.
  std::optional<PointSet> init = {};
  Moves moves = Moves::cycles;
  double jitter = 0;  ///< For rank1: each point moves within a square of so many mean spacings.
  /// The domain in your own units, which `density` and the result then have. By default it is a box.
  std::optional<Region> region = {};
  /// For stealthy: no power up to this over the mean spacing. By default 0.7, or 0.8 in 3D.
  std::optional<double> cutoff = {};
  /// For ccvt and stealthy: a least distance, over d_max. For stealthy it is 0.8 by default, and 0 turns it
  /// off.
  std::optional<double> alpha = {};
  /// The same in the domain's units. With `points` at 0 it chooses the count.
  std::optional<double> min_distance = {};
  /// A surface as the domain, whose units `density` and the result then have. See also locate().
  std::optional<Mesh> mesh = {};
};

/// Makes a point set, the same to the bit however it is executed. Every rank gets all of it.
/// Throws an InputError for bad options, on every rank.
BLUECAP_API PointSet generate(const GenerateOptions& options, const Execution& execution = {});

}  // namespace bluecap
