#include "solver/local/kernels.hpp"

#include <bit>
#include <cmath>
#include <limits>

#include "solver/local/rotation.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "solver/local/kernels.cpp"
#include <hwy/aligned_allocator.h>
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace bluecap::kernels::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;

using Floats = hn::CappedTag<float, max_lanes>;
using Integers = hn::RebindToSigned<Floats>;
using Vector = hn::Vec<Floats>;

constexpr float lowest = std::numeric_limits<float>::lowest();
constexpr int most_samples = 1 << 16;  // in a cell whose keys still have bits to spare
constexpr int most_rounds = 32;        // of picking the next best, before a sort is cheaper

/// The largest of `value(first)` over a cell, where `first` is the slot of a vector's first lane.
template <class Value>
HWY_INLINE float maximum(int capacity, const Value& value) {
  const auto lanes = static_cast<int>(hn::Lanes(Floats()));
  Vector best = hn::Set(Floats(), lowest);
  int first = 0;
  for (; first + lanes <= capacity; first += lanes) best = hn::Max(best, value(first));
  if (first < capacity) {
    best = hn::IfThenElse(hn::FirstN(Floats(), capacity - first), hn::Max(best, value(first)), best);
  }
  return hn::GetLane(hn::MaxOfLanes(Floats(), best));
}

HWY_INLINE Vector offsets(const std::int32_t* coordinates, std::int32_t origin) {
  return hn::ConvertTo(Floats(), hn::Sub(hn::Load(Integers(), coordinates), hn::Set(Integers(), origin)));
}

HWY_INLINE Vector distances2(const Cell& cell, int dim, int first, const Point& from) {
  Vector sum = hn::Zero(Floats());
  for (int axis = 0; axis < dim; ++axis) {
    const Vector offset = offsets(cell.plane(axis) + first, from[axis]);
    sum = hn::Add(sum, hn::Mul(offset, offset));
  }
  return sum;
}

/// This thread's room for the keys of each cell of a ring. The odd length keeps them apart in the cache.
float* key_room(int cell) {
  constexpr std::size_t length = most_samples + 21 * max_lanes;
  thread_local const auto room = hwy::AllocateAligned<float>(3 * length);
  if (!room) throw std::bad_alloc();
  return room.get() + cell * length;
}

/// The samples of a cell, in falling order of what they gain by going to a neighbour.
///
/// Half the gain is (x − midpoint of the sites) · (the line between them), so no heap is needed: one pass
/// projects all the samples. Each key carries its slot in its last bits, so a maximum also says where it is.
template <int Dim>
class Offers {
 public:
  explicit Offers(float* keys) : keys_(keys) {}

  HWY_INLINE void project(const Cell& from, const Cell& to) {
    capacity_ = from.capacity;
    slot_mask_ = static_cast<std::int32_t>(std::bit_ceil(static_cast<unsigned>(capacity_))) - 1;
    std::array<const std::int32_t*, Dim> planes{};
    std::array<std::int32_t, Dim> middle{};
    std::array<float, Dim> line{};
    for (int axis = 0; axis < Dim; ++axis) {
      const std::int32_t gap = difference(to.site[axis], from.site[axis]);
      planes[axis] = from.plane(axis);
      middle[axis] = difference(to.site[axis], gap / 2);
      line[axis] = static_cast<float>(gap);
    }
    float* const keys = keys_;  // a copy, which the stores cannot alias
    const auto kept_bits = hn::Set(Integers(), ~slot_mask_);
    const auto lane_numbers = hn::Iota(Integers(), 0);
    best_ = maximum(capacity_, [&](int first) HWY_ATTR {
      Vector gain = hn::Mul(offsets(planes[0] + first, middle[0]), hn::Set(Floats(), line[0]));
      for (int axis = 1; axis < Dim; ++axis) {
        gain = hn::Add(gain,
                       hn::Mul(offsets(planes[axis] + first, middle[axis]), hn::Set(Floats(), line[axis])));
      }
      const auto slots = hn::Add(lane_numbers, hn::Set(Integers(), first));
      const Vector key = hn::BitCast(Floats(), hn::OrAnd(slots, hn::BitCast(Integers(), gain), kept_bits));
      hn::Store(key, Floats(), keys + first);
      return key;
    });
  }

  HWY_INLINE float best() const { return best_; }
  HWY_INLINE int slot() const { return std::bit_cast<std::int32_t>(best_) & slot_mask_; }
  /// The most by which the slot has changed best().
  HWY_INLINE float blur() const { return std::abs(best_) * static_cast<float>(slot_mask_ + 1) * 0x1p-22F; }

  HWY_INLINE void pop() {
    const Vector taken = hn::Set(Floats(), best_);
    best_ = maximum(capacity_, [&](int first) HWY_ATTR {
      const Vector key = hn::Load(Floats(), keys_ + first);
      return hn::IfThenElse(hn::Lt(key, taken), key, hn::Set(Floats(), lowest));
    });
  }

 private:
  float* keys_;
  int capacity_ = 0;
  std::int32_t slot_mask_ = 0;
  float best_ = 0;
};

template <int Dim, bool Tagged>
class Exchanger {
 public:
  explicit Exchanger(const Workspace& workspace) : workspace_(workspace) {}

  Tally run(Sweep& sweep) {
    std::int32_t edge = 0;
    std::int32_t triangle = 0;
    for (std::size_t i = 0; i < sweep.members.size(); ++i) {
      const Sweep::Member& member = sweep.members[i];
      prefetch(std::span(sweep.members).subspan(i));
      for (; edge < member.edges_end; ++edge) swap(sweep.edges[edge]);
      for (; triangle < member.triangles_end; ++triangle) {
        const auto [ab, bc, ac] = sweep.triangles[triangle];
        rotate(sweep.edges[ab], sweep.edges[bc], sweep.edges[ac]);
      }
    }
    return tally_;
  }

 private:
  static constexpr SampleLayout layout{Dim, Tagged};

  HWY_INLINE bool awake(std::int32_t cell) const {
    return workspace_.awake_until[cell] >= workspace_.iteration;
  }

  /// Fetches the header of a cell that comes soon, and the samples of one that comes sooner.
  HWY_INLINE void prefetch(std::span<const Sweep::Member> coming) const {
    constexpr std::size_t soon = 8;
    constexpr std::size_t sooner = 3;
    constexpr std::size_t most_words = 1024;
    if (coming.size() <= soon) return;
    if (awake(coming[soon].cell)) __builtin_prefetch(&workspace_.cells[coming[soon].cell]);
    if (!awake(coming[sooner].cell)) return;
    const std::span<std::int32_t> words = workspace_.cells[coming[sooner].cell].storage(layout);
    for (std::size_t word = 0; word < std::min(words.size(), most_words); word += max_lanes) {
      __builtin_prefetch(&words[word], 0, 2);
    }
  }

  HWY_INLINE void swap(Sweep::Edge& edge) {
    const auto [low, high] = edge.cells;
    if (awake(low) || awake(high)) exchange<2>({low, high}, {&edge.gain[0], &edge.gain[1]});
  }

  /// A rotation pays only if the best gains along its edges sum to more than zero. The swaps found those.
  HWY_INLINE void rotate(Sweep::Edge& ab, Sweep::Edge& bc, Sweep::Edge& ac) {
    const float forward = ab.gain[0] + bc.gain[0] + ac.gain[1];
    const float backward = ab.gain[1] + bc.gain[1] + ac.gain[0];
    if (std::max(forward, backward) <= 0) return;
    const auto [a, b] = ab.cells;
    const std::int32_t c = bc.cells.high;
    if (!awake(a) && !awake(b) && !awake(c)) return;
    const int way = forward > backward ? 0 : 1;
    exchange<3>({a, way == 0 ? b : c, way == 0 ? c : b},
                {&(way == 0 ? ab : ac).gain[0], &bc.gain[way], &(way == 0 ? ac : ab).gain[1]});
  }

  /// Rotates samples round a ring of cells while that pays, and leaves in `gains` the best that remain.
  template <std::size_t Length>
  HWY_INLINE void exchange(const std::array<std::int32_t, Length>& cells,
                           const std::array<float*, Length>& gains) {
    std::array<Cell*, Length> ring{};
    for (std::size_t i = 0; i < Length; ++i) ring[i] = &workspace_.cells[cells[i]];
    const std::int64_t before = tally_.exchanges;
    if (!rotate_quickly(ring, gains)) rotate_slowly(ring, gains);
    const std::int32_t until = tally_.exchanges > before ? workspace_.iteration + 1 : 0;
    for (const std::int32_t cell : cells) {
      workspace_.awake_until[cell] = std::max(workspace_.awake_until[cell], until);
    }
  }

  /// Returns false if exact arithmetic must finish the job.
  template <std::size_t Length>
  HWY_INLINE bool rotate_quickly(const std::array<Cell*, Length>& ring,
                                 const std::array<float*, Length>& gains) {
    int rounds = most_rounds;
    for (const Cell* cell : ring) {
      if (cell->capacity > most_samples) return false;
      rounds = std::min(rounds, cell->capacity);
    }
    for (std::size_t i = 0; i < Length; ++i) offers_[i].project(*ring[i], *ring[(i + 1) % Length]);
    tally_.scans += Length;

    std::array<float, Length> regret{};  // what the sample that came last would gain by going back
    regret.fill(lowest);
    for (; rounds > 0; --rounds) {
      float sum = 0;
      for (std::size_t i = 0; i < Length; ++i) sum += offers_[i].best();
      if (sum <= 0) {
        for (std::size_t i = 0; i < Length; ++i) *gains[i] = std::max(offers_[i].best(), regret[i]);
        return Length > 2 || !workspace_.rules.exact || surely_settled(*ring[0], *ring[1], sum);
      }
      std::array<int, Length> slots{};
      for (std::size_t i = 0; i < Length; ++i) {
        slots[i] = offers_[i].slot();
        if (Length == 2) regret[1 - i] = -offers_[i].best();
        offers_[i].pop();
      }
      if (!try_rotation<Length>(ring, slots, layout, tally_)) return false;
    }
    return false;
  }

  /// Whether `sum`, of the best keys of two cells, is below zero by more than any error in them.
  HWY_INLINE bool surely_settled(const Cell& a, const Cell& b, float sum) const {
    const float gap = std::sqrt(static_cast<float>(distance2(a.site, b.site)));
    const float span = std::sqrt(std::max(a.reach2, b.reach2)) + gap;
    if (workspace_.wraps && span > wrapping_distance) return false;
    return sum + gap * (4 + 0x1p-20F * span) + offers_[0].blur() + offers_[1].blur() <= 0;
  }

  HWY_NOINLINE void rotate_slowly(std::span<Cell* const> ring, std::span<float* const> gains) {
    rotate_exactly(ring, layout, tally_);
    for (std::size_t i = 0; i < ring.size(); ++i) {
      *gains[i] = static_cast<float>(best_gain(*ring[i], *ring[(i + 1) % ring.size()], Dim)) / 2;
    }
  }

  const Workspace workspace_;

  Tally tally_;
  std::array<Offers<Dim>, 3> offers_{Offers<Dim>(key_room(0)), Offers<Dim>(key_room(1)),
                                     Offers<Dim>(key_room(2))};
};

template <int Dim>
Tally exchange_in(Sweep& sweep, const Workspace& workspace) {
  return workspace.layout.tagged ? Exchanger<Dim, true>(workspace).run(sweep)
                                 : Exchanger<Dim, false>(workspace).run(sweep);
}

}  // namespace

Tally exchange(Sweep& sweep, const Workspace& workspace) {
  return workspace.layout.dim == 3 ? exchange_in<3>(sweep, workspace) : exchange_in<2>(sweep, workspace);
}

float farthest2(const Cell& cell, int dim, const Point& from) {
  return maximum(cell.capacity, [&](int first) HWY_ATTR { return distances2(cell, dim, first, from); });
}

float largest_gain(const Cell& cell, int dim, const Point& from, const Point& to) {
  return maximum(cell.capacity, [&](int first) HWY_ATTR {
    return hn::Sub(distances2(cell, dim, first, from), distances2(cell, dim, first, to));
  });
}

}  // namespace bluecap::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace bluecap::kernels {

HWY_EXPORT(exchange);
HWY_EXPORT(farthest2);
HWY_EXPORT(largest_gain);

Tally exchange(Sweep& sweep, const Workspace& workspace) {
  return HWY_DYNAMIC_DISPATCH(exchange)(sweep, workspace);
}

float farthest2(const Cell& cell, int dim, const Point& from) {
  return HWY_DYNAMIC_DISPATCH(farthest2)(cell, dim, from);
}

float largest_gain(const Cell& cell, int dim, const Point& from, const Point& to) {
  return HWY_DYNAMIC_DISPATCH(largest_gain)(cell, dim, from, to);
}

}  // namespace bluecap::kernels
#endif
