#pragma once

#include "samplers/optimiser.hpp"

namespace bluecap {

inline constexpr std::array<std::string_view, 2> move_names{"cycles", "pairs"};

/// All that the rest of bluecap knows of a method. Each method's file defines one, and methods.cpp lists
/// them.
struct MethodInfo {
  std::string_view name;
  int least_dim = 2;  ///< Of a box or a torus.
  int most_dim = 2;
  bool fills_rectangles = false;  ///< And cuboids, as well as the square and the cube.
  bool works_on_surfaces = false;
  bool follows_density = false;
  bool keeps_distance = false;  ///< It heeds `alpha` and `min_distance`.

  /// Only an iterative method is given a `start`.
  std::unique_ptr<Optimiser> (*begin)(const Problem&, const std::optional<Share>& start);
  /// Continues what Optimiser::save wrote. Null for a method that is not iterative.
  std::unique_ptr<Optimiser> (*restore)(const Problem&, StateReader&, History) = nullptr;
  /// The most memory that one set takes on one of `ranks` ranks, the density aside.
  double (*bytes)(const SamplerOptions&, const Geometry&, int ranks);
  /// The same for a uniform density. Null if that takes no less.
  double (*uniform_bytes)(const SamplerOptions&, const Geometry&, int ranks) = nullptr;
  /// Throws an InputError for whatever else the method cannot do. May be null.
  void (*check)(const SamplerOptions&, const Geometry&) = nullptr;
  /// Whether every set is the same. Null if none is.
  bool (*is_deterministic)(const SamplerOptions&) = nullptr;

  bool is_iterative() const { return restore != nullptr; }
};

/// MethodInfo::begin and MethodInfo::restore, for an optimiser with those two constructors.
template <class Kind>
std::unique_ptr<Optimiser> begin_as(const Problem& problem, const std::optional<Share>& start) {
  return std::make_unique<Kind>(problem, start);
}
template <class Kind>
std::unique_ptr<Optimiser> restore_as(const Problem& problem, StateReader& state, History history) {
  return std::make_unique<Kind>(problem, state, std::move(history));
}

/// Throws an InputError for a value that is no method.
const MethodInfo& info_of(Method method);

/// In the order of the enumerators.
std::span<const std::string_view> method_names();

/// The methods that have a quality, as in "ccvt, lloyd and random".
std::string methods_where(const std::function<bool(const MethodInfo&)>& quality);

/// Throws an InputError if the method cannot make that many points in that domain, or follow a density.
void check(const SamplerOptions& options, const Geometry& geometry, bool uniform);

/// Starts the problem's method, from `start` if there is one. Collective.
std::unique_ptr<Optimiser> begin_set(const Problem& problem, const std::optional<Share>& start = {});

/// Runs the problem's method to its end. Collective.
Share make_set(const Problem& problem, Observer& observer);

}  // namespace bluecap
