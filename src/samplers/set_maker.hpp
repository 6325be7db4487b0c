#pragma once

#include <variant>

#include "samplers/lloyd.hpp"
#include "samplers/recipe.hpp"

namespace bluecap {

/// Makes one set by any method, in steps between which it can be saved. All operations are collective.
class SetMaker {
 public:
  /// This rank's even share of a set's coordinates.
  using Share = std::vector<double>;

  /// An iterative method starts from `initial`, if there is one.
  SetMaker(const Team& team, const Recipe& recipe, const Density& density, std::uint64_t set,
           const std::optional<Share>& initial = {});
  explicit SetMaker(Solver solver) : work_(std::move(solver)) {}
  explicit SetMaker(Lloyd lloyd) : work_(std::move(lloyd)) {}

  bool finished() const;
  void advance(Observer& observer);

  Share coordinates() const;
  std::span<const Iteration> history() const;
  bool converged() const;

  /// The one at work, or null.
  const Solver* solver() const { return std::get_if<Solver>(&work_); }
  const Lloyd* lloyd() const { return std::get_if<Lloyd>(&work_); }

 private:
  std::variant<Share, Solver, Lloyd> work_;
};

}  // namespace bluecap
