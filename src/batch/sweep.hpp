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

/// For each run of the shard: its name, whether it is done, its ranks, its memory and why it would be
/// refused. It writes nothing. Collective; the rows are the root's.
std::vector<Record> preview_sweep(const Team& team, const Job& job, Shard shard);

struct SweepOutcome {
  Record figures;
  std::int64_t failed = 0;
};

/// Does the shard's runs that are not done, and writes summary.csv. A run that fails is a warning, and does
/// not stop the others. Throws Cancelled if the observer stops it. Collective.
SweepOutcome run_sweep(const Team& team, const Job& job, Shard shard, Observer& observer);

}  // namespace bluecap
