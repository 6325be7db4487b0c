#pragma once

#include <optional>

#include "parallel/team.hpp"

namespace bluecap {

/// Deals the numbers 0 to count − 1 to ranks as they ask. The leading rank deals between pieces of its own
/// work, so no rank is set aside, and MPI needs neither threads nor one-sided operations.
class Tickets {
 public:
  /// `takers` ranks will ask, the leader among them. Collective.
  Tickets(const Team& team, std::int64_t count, int takers);

  /// The next number, or none. A taker asks until it gets none. With `enough`, it and all others get none.
  std::optional<std::int64_t> take(bool enough);

  /// Answers those that wait. The leader calls it often; on other ranks it does nothing.
  void serve();

  /// On the leader, how many have been dealt.
  std::int64_t dealt() const { return next_; }

 private:
  std::int64_t draw(bool enough);
  std::int64_t ask(bool enough);

  Team team_;
  std::int64_t count_;
  std::int64_t next_ = 0;
  int takers_;
  bool asked_ahead_ = false;
};

}  // namespace bluecap
