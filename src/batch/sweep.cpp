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

/// The shard's runs that are not done. Only the root looks at the folder.
std::vector<OpenRun> open_runs(const Team& team, const Job& job, Shard shard, Summary& summary) {
  std::vector<OpenRun> open;
  team.on_root([&] {
    for (std::int64_t run = shard.index; run < job.runs(); run += shard.count) {
      if (summary.status(run) == Summary::Status::done) continue;
      std::ranges::copy(summary.fingerprint(run), open.emplace_back(OpenRun{run, {}}).fingerprint.begin());
    }
  });
  return team.all_gather(open);
}

std::vector<Load> loads_of(const Job& job, const std::vector<OpenRun>& open) {
  std::vector<Load> loads;
  for (const OpenRun& todo : open) {
    const Shape shape = Run(job, todo.run).forecast(1).demand.points;
    const double points = static_cast<double>(shape.sets) * static_cast<double>(shape.points);
    loads.push_back({std::ssize(loads), points, [&job, run = todo.run](int ranks) {
                       return Run(job, run).forecast(ranks).demand.bytes;
                     }});
  }
  return loads;
}

/// The phases' runs are places in `open`. The root plans for all, as another rank may see other files.
std::vector<Phase> phases_for(const Team& team, const Job& job, const std::vector<OpenRun>& open) {
  const double memory = available_memory(team);
  std::vector<Phase> phases;
  team.on_root([&] { phases = plan_phases(loads_of(job, open), team.size(), memory); });
  phases.resize(team.total(std::ssize(phases)));
  for (Phase& phase : phases)
    phase = {static_cast<int>(team.total(std::int64_t{phase.width})), team.all_gather(phase.runs)};
  return phases;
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
  const std::vector<OpenRun> open = open_runs(team, job, shard, summary);
  std::map<std::int64_t, int> widths;
  for (const Phase& phase : phases_for(team, job, open)) {
    for (const std::int64_t place : phase.runs) widths[open[place].run] = phase.width;
  }
  // Each of the fullest node's ranks has its own start-up memory, and at worst a run like this one.
  const double on_node = team.max(team.node().size());
  const double idle = team.max(static_cast<double>(peak_memory()));
  std::vector<Record> rows;
  for (std::int64_t index = shard.index; team.is_root() && index < job.runs(); index += shard.count) {
    const Run run(job, index);
    const int ranks = widths.contains(index) ? widths[index] : 1;
    const auto [demand, failure] = run.forecast(ranks);
    const double busy = std::min(on_node, ranks * static_cast<double>(std::max<std::size_t>(open.size(), 1)));
    rows.push_back({{"name", run.name()},
                    {"done", !widths.contains(index)},
                    {"ranks", std::int64_t{ranks}},
                    {"rank_bytes", std::int64_t{std::llround(demand.bytes)}},
                    {"node_ranks", std::int64_t{std::llround(on_node)}},
                    {"node_bytes", std::int64_t{std::llround(on_node * idle + busy * demand.bytes)}},
                    {"error", failure.empty() ? Value() : failure}});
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
