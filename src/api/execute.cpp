#include "execute.hpp"

#include <fmt/format.h>

#include <bluecap/error.hpp>
#include <exception>

#include "base/limits.hpp"
#include "base/setting.hpp"
#include "parallel/runtime.hpp"
#include "parallel/threads.hpp"

namespace bluecap {

namespace {

std::string with_fields_spelled(std::string_view message) {
  return spell_settings(message, [](const std::string& name, std::string_view value) {
    // Where a field is not the option's own name and value.
    if (name == "only") return std::string(".spectrum = false");
    if (name == "domain" && !value.empty()) return fmt::format("Domain::{}", value);
    if (name == "finish" && !value.empty()) return fmt::format(".finish = Finish::{}", value);
    return value.empty() || value.find(':') != std::string_view::npos ? "." + name
                                                                      : fmt::format(".{} = {}", name, value);
  });
}

/// An exception from the caller's functions must not unwind one rank alone. It is kept, and stops them all.
class Callbacks : public Observer {
 public:
  explicit Callbacks(const Execution& execution) : execution_(execution) {}

  void progress(double fraction, std::string_view stage) override {
    if (execution_.progress) guarded([&] { execution_.progress(fraction, stage); });
  }
  void warn(std::string_view message) override {
    if (execution_.warn) guarded([&] { execution_.warn(with_fields_spelled(message)); });
  }
  bool stop_requested() override {
    if (execution_.cancel && !cancelled_) guarded([&] { cancelled_ = execution_.cancel(); });
    return cancelled_ || thrown_;
  }

  void rethrow() const {
    if (thrown_) std::rethrow_exception(thrown_);
  }

 private:
  void guarded(const std::function<void()>& call) {
    try {
      if (!thrown_) call();
    } catch (...) {
      thrown_ = std::current_exception();
    }
  }

  const Execution& execution_;
  bool cancelled_ = false;
  std::exception_ptr thrown_;
};

}  // namespace

void execute(const Execution& execution, const std::function<void(const Team&, Observer&)>& work) {
  limits::require("threads", execution.threads, 0, limits::threads);
  Team team;
  if (execution.communicator != Execution().communicator) {
    if (!mpi_is_running())
      throw InputError("a communicator can be used only between MPI_Init and MPI_Finalize");
    team = team_of(&execution.communicator);
  }
  const int share = default_thread_count(team);
  Callbacks observer(execution);
  try {
    with_threads(execution.threads > 0 ? execution.threads : share, [&] { work(team, observer); });
  } catch (const Cancelled&) {
    observer.rethrow();
    throw;
  } catch (const InputError& error) {
    throw InputError(with_fields_spelled(error.what()));
  }
  observer.rethrow();
}

}  // namespace bluecap
