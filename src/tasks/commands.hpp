#pragma once

#include "base/assert.hpp"
#include "tasks/task.hpp"

namespace bluecap {

/// All that the command line, job files and Python know of a command. Its file in commands/ defines one, and
/// the table below lists it.
struct Command {
  enum class Inputs {
    none,
    parameter,  ///< One, which is the parameter `input_parameter`.
    one,
    many,
    in_and_out,  ///< One input, and then outputs.
  };
  enum class InJobs { never, makes_points, measures_points };

  std::string_view name;
  std::unique_ptr<Task> (*make)();
  Inputs inputs;
  std::string_view input_parameter = {};
  bool prints_figures = false;  ///< Or else a summary of one line.
  InJobs in_jobs = InJobs::never;
  bool needs_output = true;
  std::string_view summary;
  std::string_view outputs = {};  ///< For the help. By default it lists the task's extensions.
  std::string_view example;
};

template <class Kind>
std::unique_ptr<Task> make_task() {
  return std::make_unique<Kind>();
}

extern const Command generate_command, stipple_command, envmap_command, thin_command, assign_command,
    analyze_command, zoneplate_command, cells_command, convert_command, report_command;

/// All but `run`, which is a job of these. A job's steps run in this order.
inline constexpr std::array commands{&generate_command, &stipple_command, &envmap_command,    &thin_command,
                                     &assign_command,   &analyze_command, &zoneplate_command, &cells_command,
                                     &convert_command,  &report_command};

/// There must be one.
inline const Command& command_named(std::string_view name) {
  const auto* const found = std::ranges::find(commands, name, &Command::name);
  BLUECAP_ASSERT(found != commands.end());
  return **found;
}

}  // namespace bluecap
