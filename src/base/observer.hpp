#pragma once

#include <string_view>

namespace bluecap {

/// Receives the progress and the warnings of long work, and can stop it. Every rank calls its own observer,
/// from the thread that started the work. This base class ignores everything.
class Observer {
 public:
  virtual ~Observer() = default;
  /// `fraction` is in [0, 1].
  virtual void progress(double /*fraction*/, std::string_view /*stage*/) {}
  virtual void warn(std::string_view /*message*/) {}
  /// `message` says that `setting` has no effect. A sweep drops that if another of its runs uses the setting.
  virtual void warn_unused(std::string_view /*setting*/, std::string_view message) { warn(message); }
  /// Once this is true on any rank, the work ends on all of them at its next cancellation point.
  virtual bool stop_requested() { return false; }
};

}  // namespace bluecap
