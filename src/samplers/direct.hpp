#pragma once

#include "samplers/methods.hpp"

/// Methods that compute each point outright, with no iteration.
namespace bluecap {

/// Gives point i of a set, from any thread.
using PointRule = std::function<Position(std::int64_t)>;

/// An optimiser that has nothing to do.
std::unique_ptr<Optimiser> finished_set(Share points);

/// Such a one, with this rank's share of the rule's points. Any kept points replace the first of those.
std::unique_ptr<Optimiser> sample_directly(const Problem& problem, const PointRule& rule);

/// MethodInfo::begin, for a function that gives a problem's rule.
template <PointRule (*RuleFor)(const Problem&)>
std::unique_ptr<Optimiser> begin_directly(const Problem& problem, const std::optional<Share>& /*start*/) {
  return sample_directly(problem, RuleFor(problem));
}

/// MethodInfo::cost, for a method that takes so long for each point. A rank holds only its share of them: as
/// it is made, as it is handed over, and in the result.
template <int Nanoseconds>
Cost cost_of_share(const SamplerOptions& options, const Geometry& geometry, bool /*uniform*/, Ranks ranks) {
  const auto points = static_cast<double>(options.points);
  return {3 * 8.0 * geometry.dim() * points / ranks.all, 1e-9 * Nanoseconds * points, options.points};
}

/// MethodInfo::is_deterministic, for a method that draws no random numbers.
inline bool always(const SamplerOptions& /*options*/) { return true; }

/// The unscrambled low-discrepancy sequences, from index 0.
extern const MethodInfo halton_method;
extern const MethodInfo sobol_method;

/// Point `index` of each, in the unit cube.
Position halton(std::uint32_t index);
Position sobol(std::uint32_t index);

}  // namespace bluecap
