#pragma once

#include "base/stopwatch.hpp"
#include "parallel/team.hpp"
#include "tasks/parameter.hpp"

namespace bluecap {

Parameter time_limit_parameter(std::optional<double>& seconds);

const Stopwatch& process_age();

/// Passes everything on to another observer, and asks for a stop early enough that the work is saved before
/// `age` shows `seconds`.
class TimeLimit : public Observer {
 public:
  /// With no `seconds` there is no limit. Collective.
  TimeLimit(const Team& team, Observer& observer, std::optional<double> seconds,
            const Stopwatch& age = process_age());

  void progress(double fraction, std::string_view stage) override {
    if (++reports_ == 1) last_asked_ = age_.seconds();  // what came before the start is no step
    observer_.progress(fraction, stage);
  }
  void warn(std::string_view message) override { observer_.warn(message); }
  void warn_unused(std::string_view setting, std::string_view message) override {
    observer_.warn_unused(setting, message);
  }
  bool stop_requested() override;

 private:
  Observer& observer_;
  std::optional<double> limit_;
  const Stopwatch& age_;
  int ranks_on_node_;
  double last_asked_;
  double longest_wait_ = 0;   ///< Between two questions: a step, with any checkpoint after it.
  std::int64_t reports_ = 0;  ///< Of progress.
  bool reached_ = false;
};

/// Why the work was cancelled: "by a signal" or "before the time limit". Collective.
std::string_view cause_of_stop(const Team& team);

/// From now on SIGUSR1 and SIGTERM only ask the work to stop.
void catch_stop_signals();

/// They end the process again, at once if one has come meanwhile. For work that cannot be saved.
void release_stop_signals();

/// On this rank.
bool stop_signalled();

}  // namespace bluecap
