#pragma once

#include "tasks/task.hpp"

namespace bluecap {

/// Makes an analysis measure capacities under the density that made the points, unless it has one of its own.
/// `made` are the parameters of the command that made them.
void inherit_density(Task& analysis, Record made);

/// Whether a command with these parameters fills a 3D box or torus.
bool makes_volume(const Record& made);

}  // namespace bluecap
