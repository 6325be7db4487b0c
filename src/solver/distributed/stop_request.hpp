#pragma once

#include <atomic>
#include <thread>

#include "base/observer.hpp"
#include "base/stopwatch.hpp"
#include "parallel/team.hpp"

namespace bluecap {

/// Lets work on many threads see that an observer has asked for a stop. Work that has seen it may leave
/// things undone, and must then reach a cancellation point before it relies on them.
class StopRequest {
 public:
  static constexpr double usual_interval = 0.01;

  /// One that never comes.
  StopRequest() = default;
  /// Between cancellation points the observer is asked once in `interval` seconds at most.
  StopRequest(Team team, Observer& observer, double interval = usual_interval)
      : team_(std::move(team)), observer_(&observer), interval_(interval) {}

  /// For any thread, but only the one that made this asks the observer. Once true, it stays so.
  bool seen();

  /// Whether work of about this length should have a cancellation point of its own.
  bool is_long(double seconds) const { return seconds >= interval_; }

  /// Throws Cancelled on every rank if any has seen the request, or sees it now. Collective.
  void cancellation_point();

 private:
  Team team_;
  Observer* observer_ = nullptr;
  double interval_ = 0;
  std::thread::id thread_ = std::this_thread::get_id();
  Stopwatch since_asked_;
  std::atomic<bool> seen_ = false;
};

}  // namespace bluecap
