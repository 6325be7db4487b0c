#include "tasks/stop.hpp"

#include <atomic>
#include <csignal>

namespace bluecap {
namespace {

std::atomic<int> received = 0;

void handle_with(void (*handler)(int)) {
  struct sigaction action {};
  action.sa_handler = handler;
  action.sa_flags = SA_RESTART;
  for (const int number : {SIGUSR1, SIGTERM}) sigaction(number, &action, nullptr);
}

}  // namespace

void catch_stop_signals() {
  handle_with([](int number) { received = number; });
}

void release_stop_signals() {
  handle_with(SIG_DFL);
  if (stop_signalled()) std::raise(received);
}

bool stop_signalled() { return received != 0; }

}  // namespace bluecap
