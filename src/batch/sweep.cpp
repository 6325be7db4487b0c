#include "batch/sweep.hpp"

#include <fmt/format.h>

#include <map>
#include <set>
#include <utility>

#include "base/stopwatch.hpp"
#include "batch/phases.hpp"
#include "batch/summary.hpp"
#include "io/output_file.hpp"
#include "parallel/memory.hpp"
#include "parallel/work_queue.hpp"
#include "tasks/time_limit.hpp"

namespace bluecap {
namespace {

/// A run to do.
struct OpenRun {
  std::int64_t run;
  std::array<char, 16> fingerprint;
};

/// Lists the shard's unfinished runs, or with `all` every run. Only the root looks at the folder.
std::vector<OpenRun> open_runs(const Team& team, const Job& job, Shard shard, Summary& summary,
                               bool all = false) {
  std::vector<OpenRun> open;
  team.on_root([&] {
    for (std::int64_t run = shard.index; run < job.runs(); run += shard.count) {
      if (!all && summary.status(run) == Summary::Status::done) continue;
      std::ranges::copy(summary.fingerprint(run), open.emplace_back(OpenRun{run, {}}).fingerprint.begin());
    }
  });
  return team.all_gather(open);
}

/// What is known of runs before any is done.
struct Forecast {
  std::vector<Load> loads;            ///< Their runs are places in the list that was forecast.
  std::vector<std::string> refusals;  ///< Empty for a run that would not be refused.
};

/// The ranks share out the runs, and each resolves its own alone. With `roughly`, a run stands for the next
/// ones that differ from it only in their seed. Collective.
Forecast forecast(const Team& team, const Job& job, const std::vector<OpenRun>& runs, bool roughly) {
  Forecast own;
  Observer observer;  // each run will warn when its turn comes
  std::map<std::string, Load> known;
  const Range places = team.share(std::ssize(runs));
  team.together([&] {
    for (auto place = places.first; place < places.last; ++place) {
      Run run(job, runs[place].run);
      Record key = run.parameters();
      std::erase_if(key, [&](const auto& parameter) { return roughly && parameter.first == "seed"; });
      const auto [entry, is_new] = known.try_emplace(digest(to_csv({key})), Load{});
      Load& load = entry->second;
      std::string& refusal = own.refusals.emplace_back();
      try {
        const auto steps =
            is_new ? run.resolve(Team(), {runs[place].fingerprint.begin(), runs[place].fingerprint.end()},
                                 observer)
                   : std::vector<Work>();
        for (const Work& step : steps) {
          load.points = static_cast<double>(steps.front().points.sets * steps.front().points.points);
          for (int i = 0, width = 1; i < std::ssize(load.bytes); ++i, width = next_width(width, team.size()))
            load.bytes[i] = std::max(load.bytes[i], step.demand.held + step.demand.bytes(width));
        }
        for (const Work& step : steps)
          require_memory(Team(), step.demand.bytes(team.size()), step.demand.work, step.demand.advice);
      } catch (const Error& error) {
        refusal = with_options_spelled(error.what());
      }
      own.loads.push_back({place, load.points, load.bytes});
    }
  });
  return {team.all_gather(own.loads), team.all_gather(own.refusals)};
}

/// The phases' runs are places in `open`. Collective.
std::vector<Phase> phases_for(const Team& team, const Job& job, const std::vector<OpenRun>& open) {
  std::vector<Load> loads(open.size());
  for (std::int64_t place = 0; place < std::ssize(loads); ++place) loads[place].run = place;
  if (team.size() > 1) loads = forecast(team, job, open, true).loads;
  return plan_phases(std::move(loads), team.size(), available_memory(team));
}

/// Throws an InputError if the job's folder is not there and could not be made.
void check_folder(const Job& job, const Path& summary) {
  Path first_new = summary;
  std::error_code absent;
  while (first_new.has_parent_path() && !exists(first_new.parent_path(), absent))
    first_new = first_new.parent_path();
  if (first_new == summary) return check_writable(summary);
  try {
    check_writable(first_new);
  } catch (const InputError& error) {
    throw InputError(fmt::format("cannot make the folder {}: {}", job.output.string(), error.what()));
  }
}

/// Reports a run's progress as the sweep's, and serves the queue each time.
class RunObserver : public Observer {
 public:
  RunObserver(Observer& whole, std::int64_t runs) : whole_(whole), runs_(runs) {}

  void progress(double fraction, std::string_view stage) override {
    queue->serve();
    const std::int64_t started = earlier + queue->dealt();
    whole_.progress((static_cast<double>(started - 1) + fraction) / static_cast<double>(runs_),
                    fmt::format("run {} of {}, {}", started, runs_, stage));
  }

  void warn(std::string_view message) override {
    if (said_.emplace(message).second) whole_.warn(message);
  }

  /// Only the root has a voice, so it repeats what the runs on other ranks have said. Collective.
  void repeat_warnings(const Team& team) {
    for (const std::string& message : team.all_gather(std::vector(said_.begin(), said_.end()))) warn(message);
  }

  void warn_unused(std::string_view setting, std::string_view message) override {
    unused.try_emplace(std::string(setting), message);
  }
  bool stop_requested() override { return whole_.stop_requested(); }

  std::map<std::string, std::string> unused;  ///< The warning for each setting that the run at work ignores.

  WorkQueue* queue = nullptr;
  std::int64_t earlier = 0;  ///< The runs of earlier phases.

 private:
  Observer& whole_;
  std::int64_t runs_;
  std::set<std::string> said_;
};

/// What became of a rank's runs.
struct Ledger {
  bool stopped = false;
  std::int64_t done = 0;
  std::int64_t failed = 0;
  std::string fatal;                         ///< Why not even a failure could be written down.
  std::vector<std::string> unused_settings;  ///< Once for each run that ignored one.
  std::vector<std::string> unused_warnings;  ///< For each of those.
};

/// A setting is a mistake only if every run of the job ignores it. Collective.
void warn_of_unused(const Team& team, const Job& job, const Ledger& ledger, Observer& observer) {
  const std::vector<std::string> settings = team.all_gather(ledger.unused_settings);
  const std::vector<std::string> warnings = team.all_gather(ledger.unused_warnings);
  std::map<std::string, std::int64_t> runs;
  for (std::size_t i = 0; i < settings.size(); ++i) {
    if (++runs[settings[i]] == job.runs()) observer.warn(warnings[i]);
  }
}

void attempt(const Team& group, const Job& job, const OpenRun& todo, Observer& observer, Ledger& ledger) {
  Run run(job, todo.run);
  const std::string fingerprint(todo.fingerprint.begin(), todo.fingerprint.end());
  try {
    run.execute(group, fingerprint, observer);
    ledger.done += group.is_root() ? 1 : 0;
  } catch (const Cancelled&) {
    ledger.stopped = true;
  } catch (const std::exception& error) {
    // An Error is thrown on all of a group's ranks. After any other, the rest may be waiting for this one.
    if (group.size() > 1 && dynamic_cast<const Error*>(&error) == nullptr) throw;
    if (!group.is_root()) return;
    ++ledger.failed;
    try {
      Summary::record_failure(run, fingerprint, with_options_spelled(describe(error)));
    } catch (const Error&) {
      ledger.fatal = error.what();
    }
  }
}

void run_phase(const Team& team, const Job& job, const Phase& phase, const std::vector<OpenRun>& open,
               RunObserver& observer, Ledger& ledger) {
  const int groups = team.size() / phase.width;
  const Team group = team.split(static_cast<int>(Partition{team.size(), groups}.owner(team.rank())));
  WorkQueue queue(team, std::ssize(phase.runs), groups);
  observer.queue = &queue;
  for (;;) {
    ledger.stopped = group.any(ledger.stopped || observer.stop_requested());
    const std::int64_t item =
        group.total(group.is_root() ? queue.take(ledger.stopped || !ledger.fatal.empty()).value_or(-1) : 0);
    if (item < 0) break;
    attempt(group, job, open[phase.runs[item]], observer, ledger);
    for (const auto& [setting, warning] : std::exchange(observer.unused, {})) {
      if (!group.is_root()) break;
      ledger.unused_settings.push_back(setting);
      ledger.unused_warnings.push_back(warning);
    }
  }
  observer.earlier += std::ssize(phase.runs);
}

}  // namespace

Shard parse_shard(std::string_view text) {
  const std::size_t slash = text.find('/');
  if (slash == std::string_view::npos) throw InputError(fmt::format("'{}' is not I/N, such as 0/4", text));
  const std::int64_t count = parse_integer(text.substr(slash + 1), 1, INT32_MAX);
  return {parse_integer(text.substr(0, slash), 0, count - 1), count};
}

std::vector<Record> preview_sweep(const Team& team, const Job& job, Shard shard) {
  Summary summary(job);
  team.on_root([&] { check_folder(job, summary.path()); });
  const double idle = team.max(static_cast<double>(peak_memory()));
  const std::vector<OpenRun> runs = open_runs(team, job, shard, summary, true);
  const Forecast ahead = forecast(team, job, runs, false);
  const double memory = available_memory(team);
  // Each of the fullest node's ranks has its own start-up memory, and at worst a run like this one.
  const double on_node = team.max(team.node().size());
  if (!team.is_root()) return {};

  std::vector<Load> open = ahead.loads;
  std::erase_if(
      open, [&](const Load& load) { return summary.status(runs[load.run].run) == Summary::Status::done; });
  std::map<std::int64_t, int> widths;
  for (const Phase& phase : plan_phases(open, team.size(), memory)) {
    for (const std::int64_t place : phase.runs) widths[place] = phase.width;
  }
  std::vector<Record> rows;
  for (const auto& [place, points, by_width] : ahead.loads) {
    const bool is_done = !widths.contains(place);
    const int ranks = is_done ? 1 : widths[place];
    const double bytes =
        ranks == team.size() ? by_width.back() : by_width[std::countr_zero(static_cast<unsigned>(ranks))];
    const double busy = std::min(on_node, ranks * static_cast<double>(std::max<std::size_t>(open.size(), 1)));
    rows.push_back({{"name", Run(job, runs[place].run).name()},
                    {"done", is_done},
                    {"ranks", std::int64_t{ranks}},
                    {"rank_bytes", std::int64_t{std::llround(bytes)}},
                    {"node_ranks", std::int64_t{std::llround(on_node)}},
                    {"node_bytes", std::int64_t{std::llround(on_node * idle + busy * bytes)}},
                    {"error", is_done || ahead.refusals[place].empty() ? Value() : ahead.refusals[place]}});
  }
  return rows;
}

SweepOutcome run_sweep(const Team& team, const Job& job, Shard shard, Observer& observer) {
  const Stopwatch watch;
  Summary summary(job);
  team.on_root([&] {
    std::error_code error;
    create_directories(job.output, error);
    if (error)
      throw InputError(fmt::format("cannot make the folder {}: {}", job.output.string(), error.message()));
    check_writable(summary.path());
  });
  const std::vector<OpenRun> open = open_runs(team, job, shard, summary);
  RunObserver run_observer(observer, std::ssize(open));
  Ledger ledger;
  for (const Phase& phase : phases_for(team, job, open)) {
    run_phase(team, job, phase, open, run_observer, ledger);
    run_observer.repeat_warnings(team);
    ledger.stopped = team.any(ledger.stopped);
    team.together([&] {
      if (!ledger.fatal.empty()) throw Error(ledger.fatal);
    });
  }

  warn_of_unused(team, job, ledger, observer);
  team.on_root([&] {
    summary.write();
    for (const OpenRun& todo : open) {
      const std::string error = summary.error(todo.run);
      if (!error.empty())
        observer.warn(fmt::format("the run {} failed: {}", Run(job, todo.run).name(), error));
    }
    std::error_code in_use;
    if (shard.count == 1) remove(job.output / ".work", in_use);  // another shard may be about to use it
  });
  const std::int64_t done = team.total(ledger.done);
  const std::int64_t failed = team.total(ledger.failed);
  if (done + failed < std::ssize(open)) {
    throw Cancelled(
        fmt::format("stopped {} with {} runs to go, and checkpoints written; the same command continues",
                    cause_of_stop(team), std::ssize(open) - done - failed));
  }
  const std::int64_t runs = (job.runs() - shard.index + shard.count - 1) / shard.count;
  return {{{"runs", runs},
           {"done", done},
           {"skipped", runs - std::ssize(open)},
           {"failed", failed},
           {"seconds", team.max(watch.seconds())},
           {"summary", summary.path().string()}},
          failed};
}

}  // namespace bluecap
