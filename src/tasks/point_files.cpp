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

operations::Demand PointFiles::demand(const std::string& path) const {
  static std::map<std::array<std::string, 3>, operations::Demand> known;  // a sweep asks for each of its runs
  const std::array key{path, options_.columns, options_.dataset};
  if (known.contains(key)) return known[key];
  const RawPoints raw = open_point_file(path, options_);
  const Shape shape{raw.space.value_or(Space{.dim = raw.dim}), raw.sets, raw.points};
  const bool read_in_parts = point_format(path, Access::read).is_read_in_parts;
  // The file, its lines and its numbers.
  const double whole = 2 * static_cast<double>(std::filesystem::file_size(path)) +
                       (40 + 16.0 * raw.dim) * static_cast<double>(raw.sets * raw.points);
  return known[key] = {shape, read_in_parts ? 0 : whole};
}

void PointFiles::warn_of_unused(std::string_view circumstance, Observer& observer) const {
  operations::warn_unused(observer,
                          {{"columns", !options_.columns.empty()}, {"dataset", !options_.dataset.empty()}},
                          circumstance);
}

}  // namespace bluecap
