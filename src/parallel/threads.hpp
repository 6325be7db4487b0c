#pragma once

#include <cstdint>
#include <functional>

#include "parallel/team.hpp"

namespace bluecap {

/// Runs `work(i)` for each i in [0, count) on the rank's threads. Each call should be a sizeable task.
void in_parallel(std::int64_t count, const std::function<void(std::int64_t)>& work);

/// Runs `work` on consecutive stretches of [0, count). They depend on `count` and `block` alone.
void in_blocks(std::int64_t count, std::int64_t block, const std::function<void(Range)>& work);

/// The threads that in_parallel may use here.
int thread_count();

/// The cores that fall to this rank: those of its affinity mask, shared with the ranks of its node that
/// have the same ones, and no more than SLURM_CPUS_PER_TASK. Collective.
int default_thread_count(const Team& team);

/// Runs `work` on the calling thread, with `threads` threads at its disposal.
void with_threads(int threads, const std::function<void()>& work);

/// in_blocks, which the observer of any rank can cancel within a block or two: it then throws Cancelled on
/// all ranks. The observer is asked on the calling thread alone. Collective.
void in_blocks(const Team& team, Observer& observer, std::int64_t count, std::int64_t block,
               const std::function<void(Range)>& work);

}  // namespace bluecap
