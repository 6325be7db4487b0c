#pragma once

#include <bluecap/error.hpp>

#include "batch/job.hpp"

namespace bluecap {

/// The runs whose index leaves the remainder `index` when divided by `count`.
struct Shard {
  std::int64_t index = 0;
  std::int64_t count = 1;
};

/// Reads I/N. Throws an InputError.
Shard parse_shard(std::string_view text);

/// What a dry run shows of a job. The records have the keys of --json.
struct SweepPreview {
  struct OfRun {
    Record figures;  ///< Its name, whether it is done, its ranks, its needs and why it would be refused.
    std::vector<Record> steps;
  };
  std::vector<OfRun> runs;
  Record figures;       ///< The allocation, and the needs of all the runs that are not done.
  std::string refusal;  ///< This is empty if no run would be refused.
};

/// Resolves the shard's runs, and writes nothing. Collective; only the root gets the preview.
SweepPreview preview_sweep(const Team& team, const Job& job, Shard shard,
                           const operations::Allocation& allocation, Observer& observer);

struct SweepOutcome {
  Record figures;
  std::int64_t failed = 0;
};

/// Does the shard's runs that are not done, and writes summary.csv. A run that fails is a warning, and does
/// not stop the others. Throws Cancelled if the observer stops it. Collective.
SweepOutcome run_sweep(const Team& team, const Job& job, Shard shard, Observer& observer);

}  // namespace bluecap
