#include "samplers/stealthy/soft_core.hpp"

#include <algorithm>
#include <numeric>

namespace bluecap {
namespace {

/// Points sorted into cells that are at least the reach wide, with the last axis fastest. An empty layer of
/// cells surrounds them, and along the periodic axes holds the points' images.
template <int Dim>
class CellList {
 public:
  struct Point {
    std::array<double, Dim> place;
    std::int32_t copy;  ///< Its number among the copies, or −1 if it only acts on others.
    std::int32_t cell;
  };

  void fill(const SoftCore& core, std::span<const double> copies, double low, double high) {
    const double side = std::max(core.reach, 0.8);  // so that there are no more cells than points
    std::array<double, Dim> scale{};
    std::array<std::int64_t, Dim> inner{};
    std::int64_t cells = 1;
    for (int axis = Dim - 1; axis >= 0; --axis) {
      const double length = axis == 0 ? high - low + 2 * core.reach : core.period[axis];
      inner[axis] = std::max<std::int64_t>(static_cast<std::int64_t>(length / side), 1);
      scale[axis] = static_cast<double>(inner[axis]) / length;
      strides_[axis] = cells;
      cells *= inner[axis] + 2;
    }

    unsorted_.clear();
    for (std::size_t i = 0; i < copies.size(); i += Dim) {
      if (copies[i] < low - core.reach || copies[i] >= high + core.reach) continue;
      Point point{{}, copies[i] >= low && copies[i] < high ? static_cast<std::int32_t>(i / Dim) : -1, 0};
      std::array<std::int64_t, Dim> at{};
      for (int axis = 0; axis < Dim; ++axis) {
        point.place[axis] = copies[i + axis];
        at[axis] = std::min(
            static_cast<std::int64_t>((point.place[axis] - (axis == 0 ? low - core.reach : 0)) * scale[axis]),
            inner[axis] - 1);
        point.cell += static_cast<std::int32_t>((at[axis] + 1) * strides_[axis]);
      }
      const std::size_t first = unsorted_.size();
      unsorted_.push_back(point);
      for (int axis = 1; axis < Dim; ++axis) {
        const std::size_t last = unsorted_.size();
        if (at[axis] == 0) add_images(first, last, axis, core.period[axis], inner[axis]);
        if (at[axis] == inner[axis] - 1) add_images(first, last, axis, -core.period[axis], -inner[axis]);
      }
    }

    starts_.assign(cells + 2, 0);
    for (const Point& point : unsorted_) ++starts_[point.cell + 2];
    std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
    points_.resize(unsorted_.size() + padding);
    for (const Point& point : unsorted_) points_[starts_[point.cell + 1]++] = point;
  }

  std::span<const Point> points() const { return std::span(points_).first(unsorted_.size()); }

  /// Writes the places, among points(), of those within reach of one of them. Returns how many there are.
  std::size_t find_near(const Point& point, double reach2, std::vector<std::int32_t>& near) const {
    std::size_t count = 0;
    const auto self = static_cast<std::int32_t>(&point - points_.data());
    for (int row = 0; row < (Dim == 2 ? 3 : 9); ++row) {
      const std::int64_t middle =
          point.cell + (row % 3 - 1) * strides_[0] + (Dim == 3 ? (row / 3 - 1) * strides_[1] : 0);
      const std::int32_t last = starts_[middle + 2];
      std::int32_t first = starts_[middle - 1];
      if (near.size() < count + last - first + padding) near.resize(2 * (count + last - first + padding));
      do {  // in whole groups, as the processor could not foresee where each row ends
        for (std::int32_t other = first; other < first + padding; ++other) {
          near[count] = other;
          count += static_cast<int>(distance2(point, points_[other]) < reach2) &
                   static_cast<int>(other < last) & static_cast<int>(other != self);
        }
        first += padding;
      } while (first < last);
    }
    return count;
  }

  static double distance2(const Point& a, const Point& b) {
    double sum = 0;
    for (int axis = 0; axis < Dim; ++axis)
      sum += (a.place[axis] - b.place[axis]) * (a.place[axis] - b.place[axis]);
    return sum;
  }

 private:
  static constexpr std::int32_t padding = 4;

  void add_images(std::size_t first, std::size_t last, int axis, double shift, std::int64_t cells) {
    for (std::size_t i = first; i < last; ++i) {
      Point image{unsorted_[i].place, -1,
                  static_cast<std::int32_t>(unsorted_[i].cell + cells * strides_[axis])};
      image.place[axis] += shift;
      unsorted_.push_back(image);
    }
  }

  std::array<std::int64_t, Dim> strides_{};
  std::vector<Point> unsorted_;
  std::vector<Point> points_;
  std::vector<std::int32_t> starts_;  ///< Of each cell's points.
};

template <int Dim>
SoftCore::Totals add_gradient_in(const SoftCore& core, std::span<const double> copies, double low,
                                 double high, std::span<double> gradients) {
  thread_local CellList<Dim> thread_list;
  CellList<Dim>& list = thread_list;
  list.fill(core, copies, low, high);
  const auto points = list.points();
  SoftCore::Totals totals{0, core.reach * core.reach};
  std::vector<std::int32_t> near;
  for (const auto& point : points) {
    if (point.copy < 0) continue;
    const std::size_t count = list.find_near(point, core.reach * core.reach, near);
    for (std::size_t i = 0; i < count; ++i) {
      const auto& other = points[near[i]];
      const double gap2 = list.distance2(point, other);
      const double gap = std::sqrt(gap2);
      const double overlap = core.reach - gap;
      totals.least2 = std::min(totals.least2, gap2);
      totals.energy += SoftCore::stiffness / 4 * overlap * overlap;
      const double force = gap > 0 ? SoftCore::stiffness * overlap / gap : 0;
      for (int axis = 0; axis < Dim; ++axis)
        gradients[point.copy * Dim + axis] -= force * (point.place[axis] - other.place[axis]);
    }
  }
  return totals;
}

}  // namespace

SoftCore::Totals SoftCore::add_gradient(std::span<const double> copies, double low, double high,
                                        std::span<double> gradients) const {
  if (reach == 0) return {};
  return (dim == 2 ? add_gradient_in<2> : add_gradient_in<3>)(*this, copies, low, high, gradients);
}

}  // namespace bluecap
