#pragma once

#include "samplers/set_maker.hpp"
#include "tasks/production/results.hpp"

namespace bluecap {

/// The file in which a run keeps its state. Any number of ranks can go on from it, to the same bits.
/// docs/formats.md describes it. All operations are collective.
class Checkpoint {
 public:
  /// `identity` is everything that decides the result.
  Checkpoint(Team team, Path path, Record identity);

  const Path& path() const { return path_; }
  bool exists() const;

  /// `maker` is at work on the set after the finished ones, or null.
  void save(const Results& finished, const SetMaker* maker) const;

  struct Restored {
    Results finished;
    std::optional<SetMaker> maker;
  };
  /// This rank gets those finished points that are in `share`, counted over all sets. Throws an InputError
  /// for a file that is damaged or from other parameters, and leaves it as it is.
  Restored restore(const Recipe& recipe, const Density& density, Range share) const;

  void remove() const;

 private:
  void check_identity(const Record& stored) const;

  Team team_;
  Path path_;
  Record identity_;
};

}  // namespace bluecap
