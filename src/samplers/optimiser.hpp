#pragma once

#include <bluecap/method.hpp>
#include <memory>
#include <optional>

#include "base/iteration.hpp"
#include "base/random.hpp"
#include "density/density.hpp"
#include "parallel/state.hpp"

namespace bluecap {

/// One of several kinds of point in a set. Its points are to be even by themselves, and also together with
/// the others.
struct PointClass {
  std::int64_t points = 0;  ///< There is at least one.
  /// The class follows this density. That of the whole set is the sum of the classes' densities.
  std::shared_ptr<const Density> density;
  std::optional<double> min_distance = {};  ///< This holds within the class, and is in the space's units.
};

/// How to make point sets on a density.
struct SamplerOptions {
  Method method = Method::ccvt;
  std::int64_t points = 0;
  int samples_per_site = 256;
  Moves moves = Moves::cycles;
  std::uint64_t seed = 0;
  std::optional<std::int64_t> max_iterations = {};
  /// Of a rank-1 lattice: the side of the square that a point stays in, in mean spacings.
  double jitter = 0;
  std::optional<double> cutoff = {};  ///< Of a stealthy set, in the inverse of the mean spacing.
  // A least distance between the points: one of these at most.
  std::optional<double> alpha = {};         ///< Over d_max.
  std::optional<double> min_distance = {};  ///< In the space's units.

  Finish finish = Finish::automatic;
  Place place = Place::centroid;
  /// There are none, or two or more, whose points follow each other in the set and add up to `points`.
  std::vector<PointClass> classes = {};
  std::optional<Method> start = {};   ///< Whose set an iterative method starts from.
  std::optional<SphKernel> sph = {};  ///< It is set only if the user has named a kernel.
};

/// The coordinates of this rank's even share of a set.
using Share = std::vector<double>;

/// Points that stay where they are, and come first in each set. The set's count includes them.
struct KeptPoints {
  std::int64_t count = 0;
  std::function<Share(const Team&)> share = {};  ///< Collective.
};

/// One set to make. The density must outlive whatever is made from this.
struct Problem {
  Team team;
  const Density& density;
  SamplerOptions options;
  std::uint64_t set = 0;  ///< Which of the seed's independent sets.
  KeptPoints kept = {};

  const Geometry& geometry() const { return density.geometry(); }
  Random random() const { return {options.seed, set}; }
};

inline Share flattened(std::span<const Position> places, int dim) {
  Share coordinates;
  coordinates.reserve(places.size() * dim);
  for (const Position& place : places)
    coordinates.insert(coordinates.end(), place.begin(), place.begin() + dim);
  return coordinates;
}

using History = std::vector<Iteration>;

/// A method at work on one set, in steps between which it can be saved. Its points do not depend on the ranks
/// or the threads. All operations are collective.
class Optimiser {
 public:
  virtual ~Optimiser() = default;

  /// Whether it has met its own test, or has given up or used all its iterations.
  virtual bool finished() const = 0;
  /// Whether it has met its own test.
  virtual bool converged() const = 0;

  /// Takes one step. If the observer of any rank asks for a stop it may return early, on all ranks. It can
  /// then be saved, or go on, as after a whole step.
  virtual void advance(Observer& observer) = 0;

  virtual Share points() const = 0;
  virtual std::span<const Iteration> history() const = 0;

  /// Writes all that its method's `restore` needs beside the history. Only before it has finished.
  virtual void save(StateWriter& state) const = 0;

  /// This rank's passes over the samples of a cell, for a method that has samples.
  virtual std::int64_t scans() const { return 0; }
};

/// Makes an optimiser, afresh or from a saved state.
using MakeOptimiser = std::function<std::unique_ptr<Optimiser>(const Problem&)>;

}  // namespace bluecap
