#include "parallel/threads.hpp"

#include <pthread.h>
#include <sched.h>
#include <tbb/global_control.h>
#include <tbb/info.h>
#include <tbb/parallel_for.h>
#include <tbb/task_arena.h>

#include <cstdlib>
#include <optional>

#include "parallel/fork.hpp"
#include "parallel/thread_pool.hpp"

namespace bluecap {
namespace {

bool forked = false;
[[maybe_unused]] const int notes_forks = pthread_atfork(nullptr, nullptr, [] { forked = true; });

}  // namespace

bool can_use_tbb() { return !forked; }

void in_parallel(std::int64_t count, const std::function<void(std::int64_t)>& work) {
  if (count <= 1 || thread_count() == 1) {
    for (std::int64_t i = 0; i < count; ++i) work(i);
  } else if (forked) {
    ThreadPool::current()->run(count, work);
  } else {
    tbb::parallel_for(std::int64_t{0}, count, work, tbb::simple_partitioner());
  }
}

void in_blocks(std::int64_t count, std::int64_t block, const std::function<void(Range)>& work) {
  in_parallel((count + block - 1) / block, [&](std::int64_t i) {
    work({i * block, std::min(count, (i + 1) * block)});
  });
}

int thread_count() {
  if (forked) return ThreadPool::current() != nullptr ? ThreadPool::current()->size() : 1;
  return tbb::this_task_arena::max_concurrency();
}

int default_thread_count(const Team& team) {
  cpu_set_t own{};
  sched_getaffinity(0, sizeof own, &own);
  int sharers = 0;
  for (cpu_set_t other : team.node().all_gather(std::vector{own})) {
    CPU_AND(&other, &other, &own);
    if (CPU_COUNT(&other) > 0) ++sharers;
  }
  long cores = CPU_COUNT(&own) / std::max(sharers, 1);
  if (const char* const granted = std::getenv("SLURM_CPUS_PER_TASK")) {
    if (const long count = std::strtol(granted, nullptr, 10); count > 0) cores = std::min(cores, count);
  }
  return static_cast<int>(std::max(cores, 1L));
}

void with_threads(int threads, const std::function<void()>& work) {
  if (forked) {
    const ThreadPool pool(threads);
    work();
    return;
  }
  std::optional<tbb::global_control> beyond_the_cores;
  if (threads > tbb::info::default_concurrency()) {
    beyond_the_cores.emplace(tbb::global_control::max_allowed_parallelism, threads);
  }
  tbb::task_arena(threads).execute(work);
}

}  // namespace bluecap
