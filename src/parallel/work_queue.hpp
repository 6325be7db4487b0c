#pragma once

#include <optional>

#include "parallel/team.hpp"

namespace bluecap {

/// Deals the numbers 0 to count − 1 to ranks as they ask. The root rank deals between pieces of its own
/// work, so no rank is set aside, and MPI needs neither threads nor one-sided operations.
class WorkQueue {
 public:
  /// `workers` ranks will ask, the root among them. Collective.
  WorkQueue(const Team& team, std::int64_t count, int workers);

  /// The next number, or none. A worker asks until it gets none. `enough` stops the dealing, though
  /// other ranks still get a number that they have prefetched.
  std::optional<std::int64_t> take(bool enough);

  /// Answers those that wait. The root calls it often; on other ranks it does nothing.
  void serve();

  /// On the root, how many have been dealt.
  std::int64_t dealt() const { return next_; }

 private:
  std::int64_t draw(bool enough);
  std::int64_t ask(bool enough);

  Team team_;
  std::int64_t count_;
  std::int64_t next_ = 0;
  int workers_;
  bool asked_ahead_ = false;
};

}  // namespace bluecap
