#include "solver/distributed/stop_request.hpp"

#include <bluecap/error.hpp>

namespace bluecap {

bool StopRequest::seen() {
  if (seen_ || observer_ == nullptr) return seen_;
  if (std::this_thread::get_id() == thread_ && since_asked_.seconds() >= interval_) {
    if (observer_->stop_requested()) seen_ = true;
    since_asked_.lap();
  }
  return seen_;
}

void StopRequest::cancellation_point() {
  if (observer_ != nullptr && team_.any(seen_ || observer_->stop_requested())) throw Cancelled();
}

}  // namespace bluecap
