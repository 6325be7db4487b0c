#pragma once

#include <bluecap/method.hpp>
#include <optional>

#include "solver/solver.hpp"

namespace bluecap {

inline constexpr std::array<std::string_view, 10> method_names{
    "ccvt", "lloyd", "random", "grid", "hex", "jittered", "rank1", "halton", "sobol", "darts"};

enum class Moves { cycles, pairs };
inline constexpr std::array<std::string_view, 2> move_names{"cycles", "pairs"};

/// How to make point sets on a density.
struct Recipe {
  Method method = Method::ccvt;
  std::int64_t points = 0;
  int samples_per_site = 256;
  Moves moves = Moves::cycles;
  std::uint64_t seed = 0;
  std::optional<std::int64_t> max_iterations;
  double jitter = 0;  ///< Of a rank-1 lattice: the side of the square that a point stays in, over 1/√n.

  SolverOptions solver_options(std::uint64_t set) const {
    return {points, samples_per_site, moves == Moves::cycles, max_iterations, {seed, set}};
  }
};

inline std::string_view name_of(Method method) { return method_names[static_cast<std::size_t>(method)]; }

/// Whether the method improves a set step by step, and so can start from one.
inline bool is_iterative(Method method) { return method == Method::ccvt || method == Method::lloyd; }

inline bool follows_density(Method method) { return is_iterative(method) || method == Method::random; }

bool is_deterministic(const Recipe& recipe);

/// The space that a domain and a dimension name. With no domain it is the torus, or the box under a density.
Space space_for(std::optional<Domain> domain, int dim, bool uniform);

/// Refuses a recipe that needs more `bytes` on each rank than there are. Collective.
void require_recipe_memory(const Team& team, const Recipe& recipe, double bytes);

/// Throws an InputError if the method cannot make that many points in that space, or follow a density.
void check(const Recipe& recipe, const Space& space, bool uniform);

/// The most memory that making one set takes on one of `ranks` ranks, the density aside.
double bytes_per_rank(const Recipe& recipe, const Space& space, int ranks);

}  // namespace bluecap
