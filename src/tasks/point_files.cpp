#include "tasks/point_files.hpp"

#include "operations/unused.hpp"

namespace bluecap {

Parameters PointFiles::parameters() {
  return {text_parameter("columns", "A,B[,C]", "The coordinates in a table, by name or by number from 1",
                         options_.columns),
          text_parameter("dataset", "NAME", "The points in an HDF5 or .npz file", options_.dataset)};
}

operations::PointReader PointFiles::reader() const {
  return [this](const std::string& path) { return open_point_file(path, options_); };
}

void PointFiles::warn_of_unused(std::string_view circumstance, Observer& observer) const {
  operations::warn_unused(observer,
                          {{"columns", !options_.columns.empty()}, {"dataset", !options_.dataset.empty()}},
                          circumstance);
}

}  // namespace bluecap
