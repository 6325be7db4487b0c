#include "io/points/point_writer.hpp"

#include <fmt/format.h>

#include <bluecap/error.hpp>

#include "io/points/formats.hpp"
#include "io/points/stored_domain.hpp"

namespace bluecap {
namespace {

constexpr std::string_view set_marker = "{set}";

void write_one_file(const Team& team, const Path& path, const Ensemble& ensemble, Range sets,
                    const Annotate& annotate) {
  point_format(path, Access::write).write({team, path, ensemble, [&](hdf5::Writer& file) {
                                             annotate(file, sets);
                                           }});
}

}  // namespace

bool is_per_set(const std::string& name) { return name.find(set_marker) != std::string::npos; }

std::string name_for_set(std::string name, std::int64_t set) {
  while (is_per_set(name)) name.replace(name.find(set_marker), set_marker.size(), std::to_string(set));
  return name;
}

void check_point_format(const std::string& name, const Shape& shape) {
  const PointFormat& format = point_format(name, Access::write);
  if (shape.points > format.most_points) {
    throw InputError(fmt::format("{}: a {} file holds at most {} points, not {}; write .hdf5 or .h5", name,
                                 format.extension, format.most_points, shape.points));
  }
  if (format.check != nullptr) format.check(name, shape);
  if (shape.sets > 1 && !is_per_set(name) && !format.holds_sets) {
    throw InputError(
        fmt::format("{}: a {} file holds one set, not {}. Put {{set}} in the name, or use .h5, .npy or .dat",
                    name, format.extension, shape.sets));
  }
}

void put_points(hdf5::Writer& file, const Ensemble& ensemble) {
  const Shape& shape = ensemble.shape;
  file.put("/points", {shape.sets, shape.points, shape.space.dim}, ensemble.coordinates);
  file.set_attributes("/points", domain_attributes(shape));
  put_model(file, shape);
  put_density(file, shape.density);
  for (const auto& [dataset, columns, is_whole, values] : ensemble.attributes) {
    hdf5::Extents extents{shape.sets, shape.points};
    if (columns.size() > 1) extents.push_back(std::ssize(columns));
    is_whole ? file.put(dataset, extents, std::vector<std::int64_t>(values.begin(), values.end()))
             : file.put(dataset, extents, values);
  }
}

void write_points(const Team& team, const std::string& name, const Ensemble& ensemble,
                  const Annotate& annotate) {
  const Shape& shape = ensemble.shape;
  if (!is_per_set(name)) return write_one_file(team, name, ensemble, {0, shape.sets}, annotate);
  const std::int64_t held = std::ssize(ensemble.coordinates) / shape.space.dim;
  const std::int64_t first = team.exclusive_scan(held);
  for (std::int64_t set = 0; set < shape.sets; ++set) {
    const auto part_of = [&](const std::vector<double>& values, std::int64_t width) {
      const auto start_of = [&](std::int64_t which) {
        return values.begin() + width * std::clamp<std::int64_t>(which * shape.points - first, 0, held);
      };
      return std::vector(start_of(set), start_of(set + 1));
    };
    Ensemble one{shape, part_of(ensemble.coordinates, shape.space.dim)};
    one.shape.sets = 1;
    if (!ensemble.smoothing_lengths.empty()) one.smoothing_lengths = part_of(ensemble.smoothing_lengths, 1);
    for (const auto& [dataset, columns, is_whole, values] : ensemble.attributes)
      one.attributes.push_back({dataset, columns, is_whole, part_of(values, std::ssize(columns))});
    write_one_file(team, name_for_set(name, set), one, {set, set + 1}, annotate);
  }
}

}  // namespace bluecap
