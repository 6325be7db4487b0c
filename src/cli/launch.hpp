#pragma once

#include <string_view>

#include "parallel/team.hpp"

namespace bluecap {

/// MPI for the life of the program. Without a launcher it is never started, which saves a second.
class Launch {
 public:
  Launch();
  Launch(const Launch&) = delete;
  Launch& operator=(const Launch&) = delete;
  ~Launch();

  const Team& team() const { return team_; }

  /// Refuses to be one of several tasks that were started without MPI, and would each do all the work.
  void check() const;

  /// Prints the cause once and returns `status`. If the other ranks do not fail too, they may be waiting
  /// for this one, and it ends them all.
  int fail(std::string_view cause, int status) const;

 private:
  bool launched_;
  Team team_;
  Team rescue_;  ///< For failures alone, so they cannot meet the work's messages.
};

}  // namespace bluecap
