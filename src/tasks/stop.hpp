#pragma once

namespace bluecap {

/// From now on SIGUSR1 and SIGTERM only ask the work to stop.
void catch_stop_signals();

/// They end the process again, at once if one has come meanwhile. For work that cannot be saved.
void release_stop_signals();

/// On this rank.
bool stop_signalled();

}  // namespace bluecap
