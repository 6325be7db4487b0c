#pragma once

#include <pybind11/pybind11.h>

#include <exception>
#include <functional>

#include "base/observer.hpp"
#include "base/stopwatch.hpp"

namespace bluecap::python {

namespace py = pybind11;

/// A message as Python text, with the settings that it marks spelled as keywords.
py::str spelled(std::string_view message);

/// Makes Python's exit first stop the calls of daemon threads, as Ctrl-C would. Otherwise they would go on
/// while the interpreter and the static objects are destroyed. Call it once.
void stop_calls_at_exit();

/// The way back into Python for work that runs without the GIL. An exception from there, as for Ctrl-C, must
/// not unwind one rank alone. It is kept, and stops them all.
class Interpreter : public Observer {
 public:
  /// `progress` may be None. Both must outlive it.
  Interpreter(py::handle progress, py::handle warn) : progress_(progress), warn_(warn) {}

  /// Runs `work` without the GIL. An exception that was kept takes the place of any that it throws.
  void release_for(const std::function<void()>& work);

  /// Runs `code` with the GIL, unless an exception is kept. Returns whether it ran to its end.
  bool call(const std::function<void()>& code);

  void progress(double fraction, std::string_view stage) override;
  void warn(std::string_view message) override;
  bool stop_requested() override;

 private:
  py::handle progress_;
  py::handle warn_;
  Stopwatch since_progress_;
  Stopwatch since_signals_;
  std::exception_ptr kept_;
};

}  // namespace bluecap::python
