#include "measure/energy/pair_forces.hpp"

#include <algorithm>
#include <numeric>

#include "parallel/threads.hpp"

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
    std::int32_t cell : 30;
    bool held : 1;
    bool is_image : 1;
  };

  void fill(const PairForces& forces, std::span<const double> copies, double low, double high) {
    const double reach = forces.reach();
    const double side = std::max(reach, 0.8);  // so that there are no more cells than points
    std::array<double, Dim> scale{};
    auto& inner = inner_;
    std::int64_t cells = 1;
    for (int axis = Dim - 1; axis >= 0; --axis) {
      const double length = axis == 0 ? high - low + 2 * reach : forces.period[axis];
      inner[axis] = std::max<std::int64_t>(static_cast<std::int64_t>(length / side), 1);
      scale[axis] = static_cast<double>(inner[axis]) / length;
      strides_[axis] = cells;
      cells *= inner[axis] + 2;
    }

    unsorted_.clear();
    for (std::size_t i = 0; i < copies.size(); i += Dim) {
      if (copies[i] < low - reach || copies[i] >= high + reach) continue;
      Point point{{},
                  copies[i] >= low && copies[i] < high ? static_cast<std::int32_t>(i / Dim) : -1,
                  0,
                  forces.is_held(&copies[i]),
                  false};
      std::array<std::int64_t, Dim> at{};
      for (int axis = 0; axis < Dim; ++axis) {
        point.place[axis] = copies[i + axis];
        at[axis] = std::min(
            static_cast<std::int64_t>((point.place[axis] - (axis == 0 ? low - reach : 0)) * scale[axis]),
            inner[axis] - 1);
        point.cell += static_cast<std::int32_t>((at[axis] + 1) * strides_[axis]);
      }
      const std::size_t first = unsorted_.size();
      unsorted_.push_back(point);
      for (int axis = 1; axis < Dim; ++axis) {
        const std::size_t last = unsorted_.size();
        if (at[axis] == 0) add_images(first, last, axis, forces.period[axis], inner[axis]);
        if (at[axis] == inner[axis] - 1) add_images(first, last, axis, -forces.period[axis], -inner[axis]);
      }
    }

    starts_.assign(cells + 2, 0);
    for (const Point& point : unsorted_) ++starts_[point.cell + 2];
    std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
    points_.resize(unsorted_.size() + padding);
    for (const Point& point : unsorted_) points_[starts_[point.cell + 1]++] = point;
  }

  std::span<const Point> points() const { return std::span(points_).first(unsorted_.size()); }

  /// The cells are cut along the second axis into one strip, or an even number of them. A pair then joins
  /// only strips that lie side by side.
  int strips() const { return Dim == 3 ? std::max(static_cast<int>(inner_[1] / 16) * 2, 1) : 1; }

  template <class Use>
  void for_each_in_strip(int strip, const Use& use) const {
    const Range rows = Partition{inner_[1], strips()}[strip];
    for (std::int64_t layer = 1; layer <= inner_[0]; ++layer) {
      const std::int64_t cell = layer * strides_[0] + strides_[1];
      for (auto i = starts_[cell + rows.first * strides_[1]]; i < starts_[cell + rows.last * strides_[1]];
           ++i) {
        if (!points_[i].is_image) use(points_[i]);
      }
    }
  }

  /// Writes the places, among points(), of those that are within reach of one of them, and come after it.
  /// Returns how many there are.
  std::size_t find_near(const Point& point, double reach2, std::vector<std::int32_t>& near) const {
    std::size_t count = 0;
    for (int row = 0; row < (Dim == 2 ? 2 : 5); ++row) {
      const std::int64_t middle =
          point.cell +
          (Dim == 2 ? row * strides_[0] : (row + 1) / 3 * strides_[0] + ((row + 1) % 3 - 1) * strides_[1]);
      const std::int32_t last = starts_[middle + 2];
      std::int32_t first =
          row == 0 ? static_cast<std::int32_t>(&point - points_.data()) + 1 : starts_[middle - 1];
      if (near.size() < count + last - first + padding) near.resize(2 * (count + last - first + padding));
      do {  // in whole groups, as the processor could not foresee where each row ends
        for (std::int32_t other = first; other < first + padding; ++other) {
          near[count] = other;
          count +=
              static_cast<int>(distance2(point, points_[other]) < reach2) & static_cast<int>(other < last);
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
      Point image = unsorted_[i];
      image.cell += static_cast<std::int32_t>(cells * strides_[axis]);
      image.is_image = true;
      image.place[axis] += shift;
      unsorted_.push_back(image);
    }
  }

  std::array<std::int64_t, Dim> inner_{};  ///< The cells along each axis, less the layer round them.
  std::array<std::int64_t, Dim> strides_{};
  std::vector<Point> unsorted_;
  std::vector<Point> points_;
  std::vector<std::int32_t> starts_;  ///< Of each cell's points.
};

/// Each pair is met once, from the point that comes first. An image passes its force on to its point.
template <int Dim, class Potential>
PairForces::Totals add_in_strip(const CellList<Dim>& list, int strip, const Potential& potential,
                                std::span<double> gradients) {
  const auto points = list.points();
  const double reach2 = potential.reach * potential.reach;
  PairForces::Totals totals{0, reach2};
  std::vector<std::int32_t> near;
  list.for_each_in_strip(strip, [&](const auto& point) {
    const std::size_t count = list.find_near(point, reach2, near);
    std::array<double, Dim> own{};
    for (std::size_t i = 0; i < count; ++i) {
      const auto& other = points[near[i]];
      if (point.held && other.held) continue;
      const double gap2 = list.distance2(point, other);
      const auto [energy, push] = potential(gap2);
      totals.least2 = std::min(totals.least2, gap2);
      totals.energy += ((point.copy < 0 ? 0 : 0.5) + (other.copy < 0 ? 0 : 0.5)) * energy;
      for (int axis = 0; axis < Dim; ++axis) {
        const double force = push * (point.place[axis] - other.place[axis]);
        own[axis] -= force;
        if (other.copy >= 0) gradients[other.copy * Dim + axis] += force;
      }
    }
    for (int axis = 0; axis < Dim && point.copy >= 0; ++axis) gradients[point.copy * Dim + axis] += own[axis];
  });
  return totals;
}

}  // namespace

PairForces::Totals PairForces::add_gradient(std::span<const double> copies, double low, double high,
                                            std::span<double> gradients, bool on_threads) const {
  if (reach() == 0) return {};
  const auto add_with = [&](auto& list) {
    list.fill(*this, copies, low, high);
    std::vector<Totals> by_strip(list.strips());
    for (const int parity : {0, 1}) {  // so that no two strips at work touch the same point
      const std::int64_t count = (list.strips() + 1 - parity) / 2;
      in_blocks(count, on_threads ? 1 : count + 1, [&](Range some) {
        for (auto strip = static_cast<int>(2 * some.first) + parity; strip < 2 * some.last; strip += 2)
          by_strip[strip] = std::visit(
              [&](const auto& kind) { return add_in_strip(list, strip, kind, gradients); }, potential);
      });
    }
    return std::accumulate(by_strip.begin() + 1, by_strip.end(), by_strip.front(),
                           [](const Totals& a, const Totals& b) {
                             return Totals{a.energy + b.energy, std::min(a.least2, b.least2)};
                           });
  };
  thread_local CellList<2> flat;
  thread_local CellList<3> solid;
  return dim == 2 ? add_with(flat) : add_with(solid);
}

}  // namespace bluecap
