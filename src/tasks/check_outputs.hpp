#pragma once

#include "geometry/raw_points.hpp"
#include "tasks/task.hpp"

namespace bluecap {

/// Throws an InputError unless the task can write a file of that name.
void check_output_name(const Task& task, const std::string& name);

/// Throws unless the file can be made, or will lie in a job's folder that is still to be made.
void check_writable(const Files& files, const std::string& path);

/// Refuses outputs that cannot be written, that the task has no format for, or that are also inputs. The
/// files that the task's parameters name count as inputs, and are added to those. Collective.
Files checked_outputs(const Team& team, Task& task, Files files);

/// Refuses an output of points whose format cannot hold those, or whose name has {set} if the file of any set
/// cannot be written or is an input. It warns of a load that cannot say where it lies. Collective.
void check_point_output(const Team& team, const Files& files, const std::string& name, const Shape& shape,
                        Observer& observer, const RawPoints* source = nullptr);

/// Warns if no output can hold the masses that the options give, or if one value is given for several
/// classes.
void warn_of_masses(const Files& files, const Shape& shape, Observer& observer);

}  // namespace bluecap
