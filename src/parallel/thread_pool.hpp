#pragma once

#include <condition_variable>
#include <cstdint>
#include <functional>
#include <mutex>
#include <thread>
#include <vector>

namespace bluecap {

/// Threads for a forked process, where TBB has lost its own and cannot start again. While a pool lives, it is
/// the current one of the thread that made it, and of its workers.
class ThreadPool {
 public:
  /// The calling thread is one of the `threads`.
  explicit ThreadPool(int threads);
  ThreadPool(const ThreadPool&) = delete;
  ThreadPool& operator=(const ThreadPool&) = delete;
  ~ThreadPool();

  /// May be null.
  static ThreadPool* current();

  int size() const { return size_; }
  /// Runs `work(i)` for each i in [0, count), and may be called from within that. An exception drops the
  /// calls that have not begun, and is thrown here.
  void run(std::int64_t count, const std::function<void(std::int64_t)>& work);

 private:
  struct Loop;

  void serve();
  void work_on(Loop& loop, std::unique_lock<std::mutex>& lock);

  int size_;
  ThreadPool* outer_;
  std::mutex mutex_;
  std::condition_variable changed_;
  std::vector<Loop*> open_;  ///< The loops that may have calls left to begin.
  bool closing_ = false;
  std::vector<std::thread> workers_;  ///< The first loop starts them.
};

}  // namespace bluecap
