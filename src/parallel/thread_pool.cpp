#include "parallel/thread_pool.hpp"

#include <atomic>
#include <utility>

namespace bluecap {
namespace {

thread_local ThreadPool* current_pool = nullptr;

}  // namespace

struct ThreadPool::Loop {
  const std::function<void(std::int64_t)>& work;
  std::int64_t count;
  std::atomic<std::int64_t> next = 0;
  int busy = 0;  ///< Threads that are in it.
  std::exception_ptr failure = {};
};

ThreadPool::ThreadPool(int threads) : size_(threads), outer_(std::exchange(current_pool, this)) {}

ThreadPool::~ThreadPool() {
  {
    const std::lock_guard lock(mutex_);
    closing_ = true;
  }
  changed_.notify_all();
  for (std::thread& worker : workers_) worker.join();
  current_pool = outer_;
}

ThreadPool* ThreadPool::current() { return current_pool; }

void ThreadPool::run(std::int64_t count, const std::function<void(std::int64_t)>& work) {
  Loop loop{work, count};
  std::unique_lock lock(mutex_);
  while (std::ssize(workers_) < size_ - 1) workers_.emplace_back([this] { serve(); });
  open_.push_back(&loop);
  changed_.notify_all();
  work_on(loop, lock);
  changed_.wait(lock, [&] { return loop.busy == 0; });
  if (loop.failure) std::rethrow_exception(loop.failure);
}

void ThreadPool::serve() {
  current_pool = this;
  std::unique_lock lock(mutex_);
  while (true) {
    changed_.wait(lock, [&] { return closing_ || !open_.empty(); });
    if (closing_) return;
    work_on(*open_.back(), lock);
  }
}

/// Until the loop has no call left to begin. `lock` is held before and after.
void ThreadPool::work_on(Loop& loop, std::unique_lock<std::mutex>& lock) {
  ++loop.busy;
  lock.unlock();
  std::exception_ptr failure;
  try {
    for (std::int64_t i = loop.next++; i < loop.count; i = loop.next++) loop.work(i);
  } catch (...) {
    failure = std::current_exception();
    loop.next = loop.count;
  }
  lock.lock();
  if (!loop.failure) loop.failure = failure;
  std::erase(open_, &loop);
  if (--loop.busy == 0) changed_.notify_all();
}

}  // namespace bluecap
