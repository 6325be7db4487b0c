#include "base/interruption.hpp"

#include <bluecap/error.hpp>
#include <utility>

namespace bluecap {
namespace {

thread_local Observer* current = nullptr;

}  // namespace

Interruptible::Interruptible(Observer* observer) : outer_(std::exchange(current, observer)) {}

Interruptible::~Interruptible() { current = outer_; }

void interruption_point() {
  if (current != nullptr && current->stop_requested()) throw Cancelled();
}

}  // namespace bluecap
