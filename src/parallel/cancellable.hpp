#pragma once

#include "parallel/threads.hpp"

namespace bluecap {

/// in_blocks, which the observer of any rank can cancel within a block or two: it then throws Cancelled on
/// all ranks. The observer is asked on the calling thread alone. Collective.
void in_blocks(const Team& team, Observer& observer, std::int64_t count, std::int64_t block,
               const std::function<void(Range)>& work);

}  // namespace bluecap
