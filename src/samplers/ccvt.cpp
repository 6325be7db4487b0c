#include "samplers/ccvt.hpp"

#include <bluecap/error.hpp>

#include "samplers/least_distance.hpp"
#include "samplers/onto_surface.hpp"
#include "samplers/strokes.hpp"
#include "solver/solver.hpp"

namespace bluecap {
namespace {

SolverOptions solver_options(const SamplerOptions& options, std::uint64_t set) {
  return {options.points,
          options.samples_per_site,
          options.moves == Moves::cycles,
          options.max_iterations,
          {options.seed, set}};
}

class Ccvt : public Optimiser {
 public:
  Ccvt(const Problem& problem, const std::optional<Share>& start)
      : problem_(problem),
        solver_(problem.team, problem.density, solver_options(problem.options, problem.set), start) {}
  Ccvt(const Problem& problem, StateReader& state, History history)
      : problem_(problem),
        solver_(problem.density, solver_options(problem.options, problem.set), state, std::move(history)) {}

  bool finished() const override { return solver_.finished() && (last_touch_ || !needs_last_touch()); }
  bool converged() const override { return solver_.converged(); }
  Share points() const override { return last_touch_ ? *last_touch_ : solver_.sites(); }
  std::span<const Iteration> history() const override { return solver_.history(); }
  void save(StateWriter& state) const override { solver_.save(state); }
  std::int64_t scans() const override { return solver_.scans(); }

  void advance(Observer& observer) override {
    if (!solver_.finished()) return solver_.advance(observer);
    try {
      last_touch_ = mesh() != nullptr
                        ? put_onto_surface(problem_.team, *mesh(), solver_.sites(), observer)
                        : even_strokes(problem_.team, problem_.density, solver_.sites(), observer);
    } catch (const Cancelled&) {
      return;  // a checkpoint has the solver's end, from which this is done again
    }
  }

  const Tessellation& tessellation() const { return solver_.tessellation(); }

 private:
  const SurfaceDensity* mesh() const { return dynamic_cast<const SurfaceDensity*>(&problem_.density); }
  bool needs_last_touch() const {
    return mesh() != nullptr || (solver_.converged() && problem_.density.raster() != nullptr);
  }

  Problem problem_;
  Solver solver_;
  std::optional<Share> last_touch_;  ///< The points after it.
};

std::unique_ptr<Optimiser> begin(const Problem& problem, const std::optional<Share>& start) {
  return keeping_distance(problem, begin_as<Ccvt>(problem, start));
}

std::unique_ptr<Optimiser> restore(const Problem& problem, StateReader& state, History history) {
  if (auto last_stage = restore_keeping_distance(problem, state, history)) return last_stage;
  return keeping_distance(problem, restore_as<Ccvt>(problem, state, std::move(history)));
}

template <bool Uniform>
double bytes(const SamplerOptions& options, const Geometry& geometry, int ranks) {
  return Solver::bytes_per_rank(solver_options(options, 0), geometry, Uniform, ranks);
}

}  // namespace

const MethodInfo ccvt_method{.name = "ccvt",
                             .most_dim = 3,
                             .fills_rectangles = true,
                             .works_on_surfaces = true,
                             .follows_density = true,
                             .keeps_distance = true,
                             .begin = begin,
                             .restore = restore,
                             .bytes = bytes<false>,
                             .uniform_bytes = bytes<true>};

const Tessellation& tessellation_of(const Optimiser& ccvt) {
  return dynamic_cast<const Ccvt&>(ccvt).tessellation();
}

}  // namespace bluecap
