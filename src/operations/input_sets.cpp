#include "operations/input_sets.hpp"

#include <fmt/format.h>

#include <bluecap/error.hpp>

#include "base/assert.hpp"

namespace bluecap::operations {

InputSets::InputSets(Team team, std::vector<std::string> names, PointReader reader, Placement placement)
    : team_(std::move(team)),
      names_(std::move(names)),
      reader_(std::move(reader)),
      placement_(std::move(placement)),
      sets_before_{0} {
  BLUECAP_ASSERT(!names_.empty());
  std::vector<Shape> shapes;
  team_.together([&] {
    const Range own = team_.share(std::ssize(names_));
    for (auto i = own.first; i < own.last; ++i) {
      shapes.push_back(source(i).shape());
      std::ranges::copy(source(i).raw().warnings, std::back_inserter(warnings_));
    }
  });
  shapes = team_.all_gather(shapes);
  warnings_ = team_.all_gather(warnings_);
  follows_density_ = team_.any(open_.contains(0) && source(0).raw().follows_density);
  shape_ = shapes.front();
  for (std::size_t i = 0; i < shapes.size(); ++i) {
    if (shapes[i].points != shape_.points) {
      throw InputError(
          fmt::format("{}: it has {} points, but {} has {}; the sets of an ensemble must be of equal size",
                      names_[i], shapes[i].points, names_[0], shape_.points));
    }
    if (shapes[i].space != shape_.space) {
      throw InputError(fmt::format(
          "{}: its points are in {}, unlike those of {} in {}; the sets of an ensemble must share "
          "one domain, which {} can name",
          names_[i], Geometry(shapes[i].space).describe(), names_[0], Geometry(shape_.space).describe(),
          setting("domain")));
    }
    sets_before_.push_back(sets_before_.back() + shapes[i].sets);
  }
  shape_.sets = sets_before_.back();
}

const PlacedPoints& InputSets::source(std::size_t index) {
  if (!open_.contains(index)) open_.emplace(index, PlacedPoints(reader_(names_[index]), placement_));
  return open_.at(index);
}

void InputSets::warn(Observer& observer) const {
  constexpr std::size_t most = 8;  // a thousand files alike would say the same a thousand times
  for (std::size_t i = 0; i < std::min(warnings_.size(), most); ++i) observer.warn(warnings_[i]);
  if (warnings_.size() > most)
    observer.warn(fmt::format("and {} more warnings about the inputs", warnings_.size() - most));
}

void InputSets::confine(const std::array<double, 3>& extent) {
  if (extent == shape_.space.extent) return;
  placement_.extent = shape_.space.extent = extent;
  open_.clear();
}

std::vector<double> InputSets::read_alone(Range points) {
  std::vector<double> coordinates;
  while (points.size() > 0) {
    const std::size_t i =
        std::ranges::upper_bound(sets_before_, points.first / shape_.points) - sets_before_.begin() - 1;
    const Range held = Range{sets_before_[i], sets_before_[i + 1]}.times(shape_.points);
    const std::int64_t last = std::min(points.last, held.last);
    const std::vector<double> part = source(i).read({points.first - held.first, last - held.first});
    coordinates.insert(coordinates.end(), part.begin(), part.end());
    points.first = last;
  }
  return coordinates;
}

std::vector<double> InputSets::read(Range points) {
  std::vector<double> coordinates;
  team_.together([&] { coordinates = read_alone(points); });
  open_.clear();
  return coordinates;
}

}  // namespace bluecap::operations
