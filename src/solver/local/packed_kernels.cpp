#include <cmath>

#include "solver/local/kernels.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "solver/local/packed_kernels.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "solver/local/graph_pass-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace bluecap::kernels::packed::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;

using Words = hn::CappedTag<std::int32_t, max_lanes>;
using Vector = hn::Vec<Words>;

constexpr std::int32_t lowest = INT32_MIN;

HWY_INLINE int lanes() { return static_cast<int>(hn::Lanes(Words())); }
HWY_INLINE Vector all(std::int32_t word) { return hn::Set(Words(), word); }
HWY_INLINE std::int32_t largest(Vector values) { return hn::GetLane(hn::MaxOfLanes(Words(), values)); }

// Each word is a pair of 16-bit numbers. `minus` subtracts pairs, and `dot` gives their scalar products.
#if HWY_TARGET == HWY_SCALAR
HWY_INLINE Vector minus(Vector a, Vector b) {
  return all(pack(unpack_offset(a.raw, 0, b.raw), unpack_offset(a.raw, 1, b.raw >> 16)));
}
HWY_INLINE Vector dot(Vector a, Vector b) {
  const auto term = [&](int half) { return unpack_offset(a.raw, half, 0) * unpack_offset(b.raw, half, 0); };
  return all(static_cast<std::int32_t>(std::int64_t{term(0)} + term(1)));
}
#else
using Halves = hn::Repartition<std::int16_t, Words>;
HWY_INLINE Vector minus(Vector a, Vector b) {
  return hn::BitCast(Words(), hn::Sub(hn::BitCast(Halves(), a), hn::BitCast(Halves(), b)));
}
HWY_INLINE Vector dot(Vector a, Vector b) {
  Vector rest = all(0);
  const Vector most = hn::ReorderWidenMulAccumulate(Words(), hn::BitCast(Halves(), a),
                                                    hn::BitCast(Halves(), b), all(0), rest);
  return hn::RearrangeToOddPlusEven(most, rest);
}
#endif

template <int Dim>
HWY_INLINE std::int64_t dot(const Point& a, const Point& b) {
  return std::int64_t{a[0]} * b[0] + std::int64_t{a[1]} * b[1] + (Dim == 3 ? std::int64_t{a[2]} * b[2] : 0);
}

/// Reads a cell's samples as offsets from an origin, one vector from the slot `first` at a time. Within the
/// packed range, no product overflows.
template <int Dim>
class Offsets {
 public:
  HWY_INLINE Offsets(const Cell& cell, const Point& origin)
      : planes_{cell.plane(0), cell.plane(1)}, origin_{pack(origin[0], origin[1]), pack(origin[2], 0)} {}

  HWY_INLINE Vector along(const Point& line, int first) const {
    const Vector in_plane = dot(pairs(0, first), all(pack(line[0], line[1])));
    if constexpr (Dim == 2) return in_plane;
    return hn::Add(in_plane, dot(pairs(1, first), all(pack(line[2], 0))));
  }
  HWY_INLINE Vector lengths2(int first) const {
    const Vector in_plane = dot(pairs(0, first), pairs(0, first));
    if constexpr (Dim == 2) return in_plane;
    return hn::Add(in_plane, dot(pairs(1, first), pairs(1, first)));
  }

 private:
  HWY_INLINE Vector pairs(int plane, int first) const {
    return minus(hn::Load(Words(), planes_[plane] + first), all(origin_[plane]));
  }

  std::array<const std::int32_t*, 2> planes_;
  std::array<std::int32_t, 2> origin_;
};

/// `values`, with `padding` in the lanes that lie past a cell's last sample.
HWY_INLINE Vector padded(Vector values, int samples_left, std::int32_t padding) {
  return hn::IfThenElse(hn::FirstN(Words(), std::max(samples_left, 0)), values, all(padding));
}

/// The largest of `value(first)` over a cell, where `first` is the slot of a vector's first lane.
template <class Value>
HWY_INLINE std::int32_t maximum(int capacity, const Value& value) {
  Vector best = all(lowest);
  int first = 0;
  for (; first + lanes() <= capacity; first += lanes()) best = hn::Max(best, value(first));
  if (first < capacity) best = hn::Max(best, padded(value(first), capacity - first, lowest));
  return largest(best);
}

/// Samples of a cell, in falling order of how far they lie along the line to a neighbour's site.
///
/// The slots are read as rows of max_lanes columns, whatever the vectors' width, and only the best of each
/// column is a candidate. So the first is the best of all, and a later one is nearly the best that is left.
template <int Dim>
class Candidates {
 public:
  HWY_INLINE void project(const Cell& cell, const Point& line) {
    const Offsets<Dim> offsets(cell, cell.site);
    const int capacity = cell.capacity;
    Vector best_of_all = all(lowest);
    for (int column = 0; column < max_lanes; column += lanes()) {
      Vector best = padded(offsets.along(line, column), capacity - column, lowest);
      Vector best_row = all(0);
      Vector row = all(0);
      const auto consider = [&](Vector keys) HWY_ATTR {
        row = hn::Add(row, all(max_lanes));
        best_row = hn::IfThenElse(hn::Gt(keys, best), row, best_row);
        best = hn::Max(best, keys);
      };
      int first = column + max_lanes;
      for (; first + lanes() <= capacity; first += max_lanes) consider(offsets.along(line, first));
      if (first < capacity) consider(padded(offsets.along(line, first), capacity - first, lowest));
      hn::Store(best, Words(), &keys_[column]);
      hn::Store(best_row, Words(), &rows_[column]);
      best_of_all = hn::Max(best_of_all, best);
    }
    best_ = largest(best_of_all);
  }

  /// The best candidate's offset times the line. It is `lowest` if none is left.
  HWY_INLINE std::int64_t best() const { return best_; }

  /// Takes the best candidate, and returns its slot.
  HWY_INLINE int pop() {
    int taken = -1;
    Vector best_of_all = all(lowest);
    for (int column = 0; column < max_lanes; column += lanes()) {
      Vector keys = hn::Load(Words(), &keys_[column]);
      const auto is_best = hn::Eq(keys, all(best_));
      if (taken < 0 && (lanes() == max_lanes || !hn::AllFalse(Words(), is_best)))
        taken = column + static_cast<int>(hn::FindKnownFirstTrue(Words(), is_best));
      keys = hn::IfThenElse(is_best, all(lowest), keys);  // a tie loses a candidate, which does no harm
      hn::Store(keys, Words(), &keys_[column]);
      best_of_all = hn::Max(best_of_all, keys);
    }
    best_ = largest(best_of_all);
    return rows_[taken] + taken;
  }

 private:
  alignas(64) std::array<std::int32_t, max_lanes> keys_;
  alignas(64) std::array<std::int32_t, max_lanes> rows_;  ///< The first slot of each key's row.
  std::int32_t best_;
};

/// For GraphPass, on cells of equal capacity. A sample at the offset d gains 2 d·l − |l|² by going to the
/// site at the offset l.
template <int Dim, bool Tagged, class Metric>
class Exchanger {
 public:
  Exchanger(const Workspace& workspace, const Metric& metric)
      : metric_(metric),
        short_tags_(workspace.short_tags),
        range_(static_cast<std::int32_t>(workspace.frame.packed_range()) - 1) {}

  const Tally& tally() const { return tally_; }

  HWY_INLINE bool may_swap(const Cell& a, const Cell& b, std::array<float, 2>& gains) {
    const Point line = line_between(a, b);
    const Offsets<Dim> of_a(a, a.site);
    const Offsets<Dim> of_b(b, b.site);
    const int capacity = a.capacity;
    Vector most = all(lowest);
    Vector least = all(INT32_MAX);
    int first = 0;
    for (; first + lanes() <= capacity; first += lanes()) {
      most = hn::Max(most, of_a.along(line, first));
      least = hn::Min(least, of_b.along(line, first));
    }
    if (first < capacity) {
      most = hn::Max(most, padded(of_a.along(line, first), capacity - first, lowest));
      least = hn::Min(least, padded(of_b.along(line, first), capacity - first, INT32_MAX));
    }
    const std::int64_t ahead = largest(most);
    const std::int64_t behind = -std::int64_t{hn::GetLane(hn::MinOfLanes(Words(), least))};
    const std::int64_t length2 = dot<Dim>(line, line);
    gains = {static_cast<float>(ahead - length2 / 2), static_cast<float>(behind - length2 / 2)};
    tally_.scans += 2;
    return ahead + behind > length2;
  }

  template <std::size_t Length>
  HWY_INLINE void exchange(const std::array<Cell*, Length>& cycle, const std::array<float*, Length>& gains) {
    std::array<Point, Length> lines{};
    std::array<std::int64_t, Length> lengths2{};
    std::int64_t cost = 0;
#pragma GCC unroll 3
    for (std::size_t i = 0; i < Length; ++i) {
      lines[i] = line_between(*cycle[i], *cycle[(i + 1) % Length]);
      cost += lengths2[i] = dot<Dim>(lines[i], lines[i]);
      if (lengths2[i] > range2_) return;
    }

    std::array<Candidates<Dim>, Length> candidates;
    std::array<std::int64_t, Length> arrived{};  // the key of the sample that came last, for going back
    for (int rounds = many_rounds; rounds >= many_rounds;) {
#pragma GCC unroll 3
      for (std::size_t i = 0; i < Length; ++i) candidates[i].project(*cycle[i], lines[i]);
      tally_.scans += Length;
      arrived.fill(lowest);
      for (rounds = 0;; ++rounds) {
        std::int64_t gain = -cost;
#pragma GCC unroll 3
        for (std::size_t i = 0; i < Length; ++i) gain += 2 * candidates[i].best();
        if (gain <= 0) break;
        std::array<int, Length> slots{};
#pragma GCC unroll 3
        for (std::size_t i = 0; i < Length; ++i) {
          if (Length == 2) arrived[1 - i] = lengths2[i] - candidates[i].best();
          slots[i] = candidates[i].pop();
        }
        if (!rotate(cycle, lines, slots)) break;
        tally_.gain += gain;
        ++tally_.exchanges;
      }
      if (cycle[0]->capacity <= max_lanes) break;
    }
#pragma GCC unroll 3
    for (std::size_t i = 0; i < Length; ++i)
      *gains[i] = static_cast<float>(std::max(candidates[i].best(), arrived[i]) - lengths2[i] / 2);
  }

 private:
  static constexpr SampleLayout layout{Dim, Tagged, true};
  /// After so many exchanges the candidates may have missed a better sample, so the cells are projected
  /// again.
  static constexpr int many_rounds = 2;

  HWY_INLINE Point line_between(const Cell& from, const Cell& to) const {
    Point line{};
    for (int axis = 0; axis < Dim; ++axis) {
      line[axis] = to.site[axis] - from.site[axis];
      if (std::abs(line[axis]) > range_) [[unlikely]]
        line[axis] = metric_.difference(to.site[axis], from.site[axis], axis);
    }
    return line;
  }

  /// Passes the sample in slots[i] of each cell to the next cell, unless one would be out of range there.
  template <std::size_t Length>
  HWY_INLINE bool rotate(const std::array<Cell*, Length>& cycle, const std::array<Point, Length>& lines,
                         const std::array<int, Length>& slots) const {
    std::array<Point, Length> leaving{};
    std::array<Point, Length> arriving{};
    std::array<std::int64_t, Length> reaches2{};
#pragma GCC unroll 3
    for (std::size_t i = 0; i < Length; ++i) {
      const std::size_t next = (i + 1) % Length;
      leaving[i] = cycle[i]->packed_offset(slots[i], Dim);
      for (int axis = 0; axis < Dim; ++axis) arriving[next][axis] = leaving[i][axis] - lines[i][axis];
      reaches2[next] = dot<Dim>(arriving[next], arriving[next]);
      if (reaches2[next] > range2_) return false;
    }
#pragma GCC unroll 3
    for (std::size_t i = 0; i < Length; ++i) {
      Cell& cell = *cycle[i];
      for (int axis = 0; axis < Dim; ++axis) cell.offset_sum[axis] += arriving[i][axis] - leaving[i][axis];
      cell.reach2 = std::max(cell.reach2, static_cast<float>(reaches2[i]));
      cell.put_packed_offset(slots[i], arriving[i], Dim);
    }
    if constexpr (Tagged) {
      rotate_words(cycle, slots, layout.coordinate_planes());
      if (!short_tags_) rotate_words(cycle, slots, layout.coordinate_planes() + 1);
    }
    return true;
  }

  template <std::size_t Length>
  HWY_INLINE static void rotate_words(const std::array<Cell*, Length>& cycle,
                                      const std::array<int, Length>& slots, int plane) {
    const std::size_t start = plane * cycle[0]->stride();
    for (std::size_t i = 1; i < Length; ++i)
      std::swap(cycle[0]->words[start + slots[0]], cycle[i]->words[start + slots[i]]);
  }

  const Metric metric_;
  const bool short_tags_;
  const std::int32_t range_;
  const std::int64_t range2_ = std::int64_t{range_} * range_;
  Tally tally_;
};

/// The image of a point that is on the site's side of a period's end.
HWY_INLINE Point beside_site(const Point& point, const Cell& cell, const Frame& frame) {
  const Point from_site = frame.offset(point, cell.site);
  return {cell.site[0] + from_site[0], cell.site[1] + from_site[1], cell.site[2] + from_site[2]};
}

template <int Dim>
float farthest2_in(const Cell& cell, const Point& from) {
  const Offsets<Dim> offsets(cell, from);
  return static_cast<float>(
      maximum(cell.capacity, [&](int first) HWY_ATTR { return offsets.lengths2(first); }));
}

template <int Dim>
float largest_gain_in(const Cell& cell, const Point& from, const Point& line) {
  const Offsets<Dim> offsets(cell, from);
  const std::int64_t best =
      maximum(cell.capacity, [&](int first) HWY_ATTR { return offsets.along(line, first); });
  return static_cast<float>(2 * best - dot<Dim>(line, line));
}

template <int Dim>
std::int64_t recompute_in(Cell& cell) {
  constexpr int slots_at_once = 1 << 14;  // over which no sum of 16-bit numbers overflows
  const Offsets<Dim> offsets(cell, cell.site);
  const auto sum = [&](const auto& term) HWY_ATTR {
    std::int64_t total = 0;
    for (int start = 0; start < cell.capacity; start += slots_at_once) {
      Vector sums = all(0);
      for (int first = start; first < std::min(start + slots_at_once, cell.capacity); first += lanes())
        sums = hn::Add(sums, padded(term(first), cell.capacity - first, 0));
      total += hn::GetLane(hn::SumOfLanes(Words(), sums));
    }
    return total;
  };
  for (int axis = 0; axis < Dim; ++axis) {
    Point direction{};
    direction[axis] = 1;
    cell.offset_sum[axis] = sum([&](int first) HWY_ATTR { return offsets.along(direction, first); });
  }
  cell.reach2 = farthest2_in<Dim>(cell, cell.site);
  return sum([&](int first) HWY_ATTR { return hn::And(offsets.lengths2(first), all(0xffff)); }) +
         (sum([&](int first) HWY_ATTR { return hn::ShiftRight<16>(offsets.lengths2(first)); }) << 16);
}

template <int Dim>
void encode_in(const Cell& cell, const Position* places, const Frame& frame) {
  const double unit = frame.unit();
  const Point site = cell.site;
  const PeriodicMetric metric{frame.periods()};
  const auto half = [&](int slot, int axis) HWY_ATTR {
    return site[axis] +
           metric.difference(static_cast<std::int32_t>(places[slot][axis] * unit), site[axis], axis);
  };
  const int capacity = cell.capacity;
  std::int32_t* const in_plane = cell.plane(0);
  std::int32_t* const across = cell.plane(1);
  for (int slot = 0; slot < capacity; ++slot) {  // which the compiler vectorises
    in_plane[slot] = pack(half(slot, 0), half(slot, 1));
    if constexpr (Dim == 3) across[slot] = pack(half(slot, 2), 0);
  }
}

}  // namespace

void encode(const Cell& cell, const Position* places, const Frame& frame) {
  (frame.dim() == 3 ? encode_in<3> : encode_in<2>)(cell, places, frame);
}

Tally exchange(CellGraph& graph, const Workspace& workspace) {
  return kernels::HWY_NAMESPACE::pass_over<Exchanger>(graph, workspace);
}

float farthest2(const Cell& cell, const Frame& frame, const Point& from) {
  return (frame.dim() == 3 ? farthest2_in<3> : farthest2_in<2>)(cell, beside_site(from, cell, frame));
}

float largest_gain(const Cell& cell, const Frame& frame, const Point& from, const Point& to) {
  return (frame.dim() == 3 ? largest_gain_in<3> : largest_gain_in<2>)(cell, beside_site(from, cell, frame),
                                                                      frame.offset(to, from));
}

std::int64_t recompute(Cell& cell, int dim) {
  return dim == 3 ? recompute_in<3>(cell) : recompute_in<2>(cell);
}

}  // namespace bluecap::kernels::packed::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace bluecap::kernels::packed {

HWY_EXPORT(exchange);
HWY_EXPORT(farthest2);
HWY_EXPORT(largest_gain);
HWY_EXPORT(recompute);
HWY_EXPORT(encode);

void encode(const Cell& cell, const Position* places, const Frame& frame) {
  HWY_DYNAMIC_DISPATCH(encode)(cell, places, frame);
}

Tally exchange(CellGraph& graph, const Workspace& workspace) {
  return HWY_DYNAMIC_DISPATCH(exchange)(graph, workspace);
}

float farthest2(const Cell& cell, const Frame& frame, const Point& from) {
  return HWY_DYNAMIC_DISPATCH(farthest2)(cell, frame, from);
}

float largest_gain(const Cell& cell, const Frame& frame, const Point& from, const Point& to) {
  return HWY_DYNAMIC_DISPATCH(largest_gain)(cell, frame, from, to);
}

std::int64_t recompute(Cell& cell, int dim) { return HWY_DYNAMIC_DISPATCH(recompute)(cell, dim); }

}  // namespace bluecap::kernels::packed
#endif
