#pragma once

#include "io/points/formats.hpp"
#include "operations/input_sets.hpp"
#include "operations/request.hpp"
#include "tasks/parameter.hpp"

namespace bluecap {

/// How a task reads its point files. It must outlive its readers.
class PointFiles {
 public:
  /// --columns and --dataset.
  Parameters parameters();

  const PointFileOptions& options() const { return options_; }

  /// Takes a name for a path.
  operations::PointReader reader() const;

  /// The shape of a file's points, and the memory that reading it takes on each rank beside the rank's share.
  operations::Demand demand(const std::string& path) const;

  /// For a run that reads no points.
  void warn_of_unused(std::string_view circumstance, Observer& observer) const;

 private:
  PointFileOptions options_;
};

}  // namespace bluecap
