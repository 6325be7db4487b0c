#pragma once

#include <bluecap/error.hpp>

namespace bluecap {

/// Work that a signal stopped, and that the same command continues.
class Stopped : public Error {
 public:
  using Error::Error;
};

/// From now on SIGUSR1 and SIGTERM only ask the work to stop.
void catch_stop_signals();

/// They end the process again, at once if one has come meanwhile. For work that cannot be saved.
void release_stop_signals();

/// On this rank.
bool stop_requested();

}  // namespace bluecap
