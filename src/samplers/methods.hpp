#pragma once

#include "parallel/cost.hpp"
#include "samplers/optimiser.hpp"

namespace bluecap {

inline constexpr std::array<std::string_view, 2> move_names{"cycles", "pairs"};
inline constexpr std::array<std::string_view, 2> finish_names{"auto", "none"};
inline constexpr std::array<std::string_view, 2> place_names{"centroid", "random"};

/// All that the rest of bluecap knows of a method. Each method's file defines one, and methods.cpp lists
/// them.
struct MethodInfo {
  std::string_view name;
  int least_dim = 2;  ///< Of a box or a torus.
  int most_dim = 2;
  bool fills_rectangles = false;  ///< And cuboids, as well as the square and the cube.
  bool works_on_any_domain = false;
  bool needs_torus = false;
  bool follows_density = false;
  bool keeps_distance = false;   ///< It heeds `alpha` and `min_distance`.
  bool is_finished = false;      ///< The finishing stage follows it.
  bool matches_kernels = false;  ///< That stage does its main work, whatever the domain.
  bool has_samples = false;      ///< It heeds `samples_per_site`, `moves` and `place`.
  /// How it fills in round kept points: not at all, by itself, or on the samples that they leave unclaimed.
  enum class Keeping { refuses, by_itself, on_the_rest } keeping = Keeping::refuses;
  bool has_classes = false;        ///< It can make several classes, each even and even together.
  bool has_fair_prefixes = false;  ///< Its first points are already a fair sample of the domain.
  bool takes_cutoff = false;
  bool takes_jitter = false;
  bool takes_cells_as_flat = false;  ///< It ignores any refinement of a raster.

  /// Only an iterative method is given a `start`.
  std::unique_ptr<Optimiser> (*begin)(const Problem&, const std::optional<Share>& start);
  /// Continues what Optimiser::save wrote. Null for a method that is not iterative.
  std::unique_ptr<Optimiser> (*restore)(const Problem&, StateReader&, History) = nullptr;
  /// What one set takes, with its result and without the density, which may be `uniform`.
  Cost (*cost)(const SamplerOptions&, const Geometry&, bool uniform, Ranks);
  /// Throws an InputError for whatever else the method cannot do. May be null.
  void (*check)(const SamplerOptions&, const Geometry&) = nullptr;
  /// Whether every set is the same. Null if none is.
  bool (*is_deterministic)(const SamplerOptions&) = nullptr;

  /// Sets the options for which it has defaults of its own. May be null.
  void (*fill_in_defaults)(SamplerOptions&, int dim) = nullptr;

  bool is_iterative() const { return restore != nullptr; }
  bool keeps_points() const { return keeping != Keeping::refuses; }
};

/// White noise, from which the iterative methods start.
extern const MethodInfo random_method;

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

std::optional<Method> method_named(std::string_view name);

/// The methods that have a quality, as in "ccvt, lloyd and random".
std::string methods_where(const std::function<bool(const MethodInfo&)>& quality);

/// Whether the method, with these options, can make classes that are each even and even together.
bool makes_classes(const SamplerOptions& options);

/// Throws an InputError if the method cannot make that many points in that domain, or follow a density.
void check(const SamplerOptions& options, const Geometry& geometry, bool uniform);

/// The same for a density, with the least distance that it allows and the method that makes the start.
void check(const SamplerOptions& options, const Density& density, std::int64_t kept = 0);

/// Starts the problem's method, from `start` if there is one, with any stages before and after it.
/// Collective.
std::unique_ptr<Optimiser> begin_set(const Problem& problem, const std::optional<Share>& start = {});

/// Continues what such an optimiser saved. Collective.
std::unique_ptr<Optimiser> restore_set(const Problem& problem, StateReader& state, History history);

}  // namespace bluecap
