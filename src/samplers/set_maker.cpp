#include "samplers/set_maker.hpp"

#include "samplers/direct.hpp"

namespace bluecap {

SetMaker::SetMaker(const Team& team, const Recipe& recipe, const Density& density, std::uint64_t set,
                   const std::optional<Share>& initial) {
  if (recipe.method == Method::ccvt) {
    work_.emplace<Solver>(team, density, recipe.solver_options(set), initial);
  } else if (recipe.method == Method::lloyd) {
    Recipe noise = recipe;
    noise.method = Method::random;
    PointSet sites{density.space(), initial ? team.all_gather(*initial)
                                            : sample_directly(noise, density, set, {0, recipe.points})};
    work_.emplace<Lloyd>(team, density, recipe.max_iterations, LloydState{std::move(sites), {}, false});
  } else {
    work_.emplace<Share>(sample_directly(recipe, density, set, team.share(recipe.points)));
  }
}

bool SetMaker::finished() const { return solver() ? solver()->finished() : !lloyd() || lloyd()->finished(); }

void SetMaker::advance(Observer& observer) {
  if (solver()) std::get<Solver>(work_).advance(observer);
  if (lloyd()) std::get<Lloyd>(work_).advance(observer);
}

SetMaker::Share SetMaker::coordinates() const {
  if (solver()) return solver()->sites();
  return lloyd() ? lloyd()->sites() : std::get<Share>(work_);
}

std::span<const Iteration> SetMaker::history() const {
  if (solver()) return solver()->history();
  if (lloyd()) return lloyd()->state().history;
  return {};
}

bool SetMaker::converged() const {
  return solver() ? solver()->converged() : !lloyd() || lloyd()->state().converged;
}

}  // namespace bluecap
