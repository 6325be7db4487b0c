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

}  // namespace

const MethodInfo ccvt_method{.name = "ccvt",
                             .most_dim = 3,
                             .fills_rectangles = true,
                             .works_on_any_domain = true,
                             .follows_density = true,
                             .keeps_distance = true,
                             .is_finished = true,
                             .has_samples = true,
                             .keeping = MethodInfo::Keeping::on_the_rest,
                             .begin = begin_as<Ccvt>,
                             .restore = restore_as<Ccvt>,
                             .bytes = bytes<false>,
                             .uniform_bytes = bytes<true>};

const Tessellation& tessellation_of(const Optimiser& ccvt) {
  return dynamic_cast<const Ccvt&>(ccvt).tessellation();
}

}  // namespace bluecap
