#pragma once

#include "tasks/task.hpp"

namespace bluecap {

/// Throws an InputError unless the task can write a file of that name.
void check_output_name(const Task& task, const std::string& name);

/// Refuses outputs that cannot be written, that the task has no format for, or that are also inputs.
/// Collective.
void check_outputs(const Team& team, const Task& task, const Files& files);

/// Refuses a name with {set} if the file of any of so many sets cannot be written, or is an input.
/// Collective.
void check_set_outputs(const Team& team, const Files& files, const std::string& name, std::int64_t sets);

}  // namespace bluecap
