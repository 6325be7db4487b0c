#include "parallel/cancellable.hpp"

#include <atomic>
#include <bluecap/error.hpp>
#include <thread>

namespace bluecap {

void in_blocks(const Team& team, Observer& observer, std::int64_t count, std::int64_t block,
               const std::function<void(Range)>& work) {
  std::atomic<bool> stopped = false;
  in_blocks(count, block, [&, caller = std::this_thread::get_id()](Range items) {
    if (!stopped && std::this_thread::get_id() == caller) stopped = observer.stop_requested();
    if (!stopped) work(items);
  });
  if (team.any(stopped || observer.stop_requested())) throw Cancelled();
}

}  // namespace bluecap
