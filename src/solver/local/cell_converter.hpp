#pragma once

#include "solver/local/cell.hpp"

namespace bluecap {

/// Takes cells from one frame of a flat domain to another. Places are rounded down to the new steps.
class CellConverter {
 public:
  CellConverter(const Frame& from, SampleLayout from_layout, const Frame& to, SampleLayout to_layout)
      : from_(from), to_(to), from_layout_(from_layout), to_layout_(to_layout) {}

  /// `cell` has its storage for the new layout, which may overlap that of `old`.
  void operator()(const Cell& old, Cell& cell);

 private:
  Frame from_;
  Frame to_;
  SampleLayout from_layout_;
  SampleLayout to_layout_;
  std::vector<Position> places_;
  std::vector<std::int64_t> tags_;
};

}  // namespace bluecap
