#pragma once

#include "base/observer.hpp"

/// Some long loops have no observer, as every rank runs them alone and none could stop without the others.
/// Work on a single rank can still be stopped in those.
namespace bluecap {

/// While it lives, this thread's interruption points ask `observer`, unless that is null.
class Interruptible {
 public:
  explicit Interruptible(Observer* observer);
  Interruptible(const Interruptible&) = delete;
  Interruptible& operator=(const Interruptible&) = delete;
  ~Interruptible();

 private:
  Observer* outer_;
};

/// Throws Cancelled if this thread is Interruptible, and asked to stop.
void interruption_point();

}  // namespace bluecap
