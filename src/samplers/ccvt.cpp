#include "samplers/ccvt.hpp"

#include "solver/solver.hpp"

namespace bluecap {
namespace {

SolverOptions solver_options(const SamplerOptions& options, std::uint64_t set) {
  return {options.points,         options.samples_per_site, options.moves == Moves::cycles,
          options.max_iterations, {options.seed, set},      options.place == Place::random};
}

class Ccvt : public Optimiser {
 public:
  Ccvt(const Problem& problem, const std::optional<Share>& start)
      : solver_(problem.team, problem.density, solver_options(problem.options, problem.set), start) {}
  Ccvt(const Problem& problem, StateReader& state, History history)
      : solver_(problem.density, solver_options(problem.options, problem.set), state, std::move(history)) {}

  bool finished() const override { return solver_.finished(); }
  bool converged() const override { return solver_.converged(); }
  Share points() const override { return solver_.sites(); }
  std::span<const Iteration> history() const override { return solver_.history(); }
  void save(StateWriter& state) const override { solver_.save(state); }
  std::int64_t scans() const override { return solver_.scans(); }

  void advance(Observer& observer) override { solver_.advance(observer); }

  const Tessellation& tessellation() const { return solver_.tessellation(); }

 private:
  Solver solver_;
};

template <bool Uniform>
double bytes(const SamplerOptions& options, const Geometry& geometry, int ranks) {
  return Solver::bytes_per_rank(solver_options(options, 0), geometry, Uniform, ranks);
}

/// The relaxation takes more than the start. Walls and densities need fine probes, and in 2D a domain may
/// need a round with many probes.
template <bool Uniform>
double kernel_bytes(const SamplerOptions& options, const Geometry& geometry, int ranks) {
  const bool is_plain = Uniform && std::ranges::count(geometry.wrapping(), true) == geometry.dim();
  const double in_2d = is_plain ? 600 : Uniform ? 1300 : 3000;
  const double each = geometry.intrinsic_dim() < 3 ? in_2d : is_plain ? 1000 : 1800;
  return each * static_cast<double>(options.points) / ranks;
}

}  // namespace

SamplerOptions coarse_start(SamplerOptions options, const Density& density) {
  constexpr std::int64_t iterations = 16;
  options.samples_per_site = 16;
  options.moves = Moves::cycles;
  // Under a density, the later iterations mend the cells that span a jump of the curve.
  if (density.fills_domain_evenly())
    options.max_iterations = std::min(options.max_iterations.value_or(iterations), iterations);
  return options;
}

constexpr MethodInfo ccvt_method{.name = "ccvt",
                                 .most_dim = 3,
                                 .fills_rectangles = true,
                                 .works_on_any_domain = true,
                                 .follows_density = true,
                                 .keeps_distance = true,
                                 .is_finished = true,
                                 .has_samples = true,
                                 .keeping = MethodInfo::Keeping::on_the_rest,
                                 .has_classes = true,
                                 .begin = begin_as<Ccvt>,
                                 .restore = restore_as<Ccvt>,
                                 .bytes = bytes<false>,
                                 .uniform_bytes = bytes<true>};

// It works wherever its start does, but the user does not choose that start's samples.
constexpr MethodInfo kernel_method = [] {
  MethodInfo method = ccvt_method;
  method.name = "kernel";
  method.matches_kernels = true;
  method.has_samples = false;
  method.bytes = kernel_bytes<false>;
  method.uniform_bytes = kernel_bytes<true>;
  return method;
}();

const Tessellation& tessellation_of(const Optimiser& ccvt) {
  return dynamic_cast<const Ccvt&>(ccvt).tessellation();
}

}  // namespace bluecap
