#include "io/points/point_files.hpp"

#include <fmt/format.h>

#include <bluecap/error.hpp>

namespace bluecap {

PointFiles::PointFiles(Team team, std::vector<std::string> paths, const Placement& placement)
    : team_(std::move(team)), paths_(std::move(paths)), placement_(placement), sets_before_{0} {
  std::vector<Shape> shapes;
  team_.together([&] {
    const Range own = team_.share(std::ssize(paths_));
    for (auto i = own.first; i < own.last; ++i) {
      shapes.push_back(open_.try_emplace(i, paths_[i], placement_).first->second.shape());
    }
  });
  shapes = team_.all_gather(shapes);
  shape_ = shapes.front();
  for (std::size_t i = 0; i < shapes.size(); ++i) {
    if (shapes[i].points != shape_.points) {
      throw InputError(
          fmt::format("{}: it has {} points, but {} has {}; the sets of an ensemble must be of equal size",
                      paths_[i], shapes[i].points, paths_[0], shape_.points));
    }
    if (shapes[i].space != shape_.space) {
      throw InputError(fmt::format(
          "{}: its points are in {}, unlike those of {} in {}; the sets of an ensemble must share "
          "one domain, which --domain can name",
          paths_[i], Geometry(shapes[i].space).describe(), paths_[0], Geometry(shape_.space).describe()));
    }
    sets_before_.push_back(sets_before_.back() + shapes[i].sets);
  }
  shape_.sets = sets_before_.back();
}

void PointFiles::confine(const std::array<double, 3>& extent) {
  if (extent == shape_.space.extent) return;
  placement_.extent = shape_.space.extent = extent;
  open_.clear();
}

std::vector<double> PointFiles::read_alone(Range points) {
  std::vector<double> coordinates;
  while (points.size() > 0) {
    const std::size_t i =
        std::ranges::upper_bound(sets_before_, points.first / shape_.points) - sets_before_.begin() - 1;
    const Range file{sets_before_[i] * shape_.points, sets_before_[i + 1] * shape_.points};
    const std::int64_t last = std::min(points.last, file.last);
    std::vector<double> part = open_.try_emplace(i, paths_[i], placement_)
                                   .first->second.read({points.first - file.first, last - file.first});
    coordinates.insert(coordinates.end(), part.begin(), part.end());
    points.first = last;
  }
  return coordinates;
}

std::vector<double> PointFiles::read(Range points) {
  std::vector<double> coordinates;
  team_.together([&] { coordinates = read_alone(points); });
  open_.clear();
  return coordinates;
}

}  // namespace bluecap
