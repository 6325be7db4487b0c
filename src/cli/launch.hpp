#pragma once

#include <string_view>

#include "launcher.hpp"
#include "parallel/team.hpp"

namespace bluecap {

/// MPI for the life of the program. A process that is alone never starts it.
class Launch {
 public:
  Launch() = default;
  Launch(const Launch&) = delete;
  Launch& operator=(const Launch&) = delete;
  ~Launch();

  /// Of the processes that the launcher started, whether this is the one that prints.
  bool speaks() const { return launcher_.rank == 0; }

  /// Refuses to be one of several tasks that do not form one team, and would each do all the work.
  const Team& start();

  /// Prints the cause once and returns `status`. If the other ranks do not fail too, they may be waiting
  /// for this one, and it ends them all.
  int fail(std::string_view cause, int status) const;

 private:
  Launcher launcher_ = Launcher::of_this_process();
  bool launched_ = false;
  Team team_;
  Team rescue_;  ///< For failures alone, so they cannot meet the work's messages.
};

}  // namespace bluecap
