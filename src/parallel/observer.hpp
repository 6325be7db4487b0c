#pragma once

#include <string_view>

namespace bluecap {

/// Hears how long work is going. Every rank tells its own observer, from one thread; this one is deaf.
class Observer {
 public:
  virtual ~Observer() = default;
  /// `fraction` is in [0, 1].
  virtual void progress(double /*fraction*/, std::string_view /*stage*/) {}
  virtual void warn(std::string_view /*message*/) {}
};

}  // namespace bluecap
