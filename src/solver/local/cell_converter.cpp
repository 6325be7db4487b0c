#include "solver/local/cell_converter.hpp"

namespace bluecap {

void CellConverter::operator()(const Cell& old, Cell& cell) {
  places_.resize(old.capacity);
  tags_.resize(from_layout_.tagged ? old.capacity : 0);
  for (int slot = 0; slot < std::ssize(tags_); ++slot) tags_[slot] = old.tag(slot, from_layout_);
  if (from_.is_packed()) {
    for (int slot = 0; slot < old.capacity; ++slot) places_[slot] = from_.decode(old.sample(slot, from_));
  } else {  // the same, plane by plane, which is several times as fast
    const double step = 1 / from_.unit();
    for (int axis = 0; axis < from_.dim(); ++axis) {
      const std::span<const std::int32_t> plane(old.plane(axis), old.capacity);
      for (std::size_t slot = 0; slot < plane.size(); ++slot)
        places_[slot][axis] = step * static_cast<std::uint32_t>(plane[slot]);
    }
  }

  cell.site = to_.encode(from_.decode(old.site));
  for (float& step : cell.momentum) step *= static_cast<float>(to_.unit() / from_.unit());
  cell.put_all(places_, tags_, to_layout_, to_);
  cell.recompute(to_);
}

}  // namespace bluecap
