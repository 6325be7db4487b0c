#pragma once

#include <string>

#include "base/observer.hpp"
#include "base/record.hpp"
#include "base/stopwatch.hpp"

namespace bluecap {

struct SweepPreview;

/// Standard output and standard error. Progress is a bar on a terminal, and a line every few seconds in a
/// log.
class Console : public Observer {
 public:
  /// Only one rank's console `speaks`.
  Console(bool speaks, bool quiet, bool json);
  Console(const Console&) = delete;
  Console& operator=(const Console&) = delete;
  ~Console() override { clear_bar(); }

  void progress(double fraction, std::string_view stage) override;
  void warn(std::string_view message) override;
  /// After SIGUSR1 or SIGTERM.
  bool stop_requested() override;

  /// The figures that were measured, one to a line, or as JSON.
  void show_figures(const Record& figures);
  /// One line on what was made, unless quiet, or all the figures as JSON.
  void show_summary(const Record& figures);
  /// The runs of a job.
  void show_preview(const SweepPreview& preview);

 private:
  void clear_bar();
  void print(const std::string& text);

  bool speaks_;
  bool quiet_;
  bool json_;
  bool terminal_;
  bool bar_shown_ = false;
  std::string last_warning_;  ///< Which is not repeated.
  Stopwatch since_start_;
  Stopwatch since_shown_;
};

}  // namespace bluecap
