#pragma once

#include "operations/input_sets.hpp"
#include "tasks/parameter.hpp"

namespace bluecap {

/// How a task reads its point files. It must outlive its readers.
class PointFiles {
 public:
  /// Takes a name for a path.
  operations::PointReader reader() const;
};

}  // namespace bluecap
