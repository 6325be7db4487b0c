#pragma once

#include <pthread.h>

#include <memory>
#include <mutex>

namespace bluecap {

/// False in a forked process. TBB's threads are gone there, and may have left its locks held.
bool can_use_tbb();

/// A lock round a library that is not safe on several threads; `Library` only tells one lock from another. A
/// fork waits for it, so that the child finds it free and the library whole. Its holder must therefore not
/// wait for Python's GIL, which the forking thread has.
template <class Library>
class LibraryLock {
 public:
  LibraryLock() : held_(mutex) { static_cast<void>(registered); }

 private:
  static inline std::recursive_mutex mutex;
  // The child's thread has another id, and so could not unlock it.
  static inline const int registered =
      pthread_atfork([] { mutex.lock(); }, [] { mutex.unlock(); }, [] { std::construct_at(&mutex); });

  std::lock_guard<std::recursive_mutex> held_;
};

}  // namespace bluecap
