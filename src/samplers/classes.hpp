#pragma once

#include "samplers/optimiser.hpp"

namespace bluecap {

/// One class of a problem, as a set by itself.
struct ClassProblem {
  Problem problem;
  Range points;  ///< These are its places in the whole set.
};

/// Returns each of a problem's classes. The kept points come first, so they belong to the first classes.
std::vector<ClassProblem> classes_of(const Problem& problem);

/// Begins a class from its part of a start, if there is one, or else restores it.
using BeginClass =
    std::function<std::unique_ptr<Optimiser>(const Problem&, const std::optional<Share>& start)>;
using RestoreClass = std::function<std::unique_ptr<Optimiser>(const Problem&, History)>;

/// Makes each class by itself, one after the other. The classes know nothing of each other yet.
std::unique_ptr<Optimiser> begin_classes(const Problem& problem, const std::optional<Share>& start,
                                         BeginClass begin);

/// Continues what such an optimiser saved.
std::unique_ptr<Optimiser> restore_classes(const Problem& problem, StateReader& state, History history,
                                           BeginClass begin, const RestoreClass& restore);

}  // namespace bluecap
