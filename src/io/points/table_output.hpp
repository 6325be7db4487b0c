#pragma once

#include "io/points/formats.hpp"

#include <fmt/format.h>

/// What the formats that name their columns share: CSV, TSV, PLY and GeoJSON.
namespace bluecap {

/// The coordinates of this rank's points, their attributes, and the columns of their source.
PointTable table_of(const PointOutput& output);

/// Writes a header, a line for each point as `encode(point, cells, text)` appends it, and a footer. `point`
/// counts over all ranks.
void write_table(
    const PointOutput& output, const PointTable& table, std::string header,
    const std::function<void(std::int64_t, std::span<const PointTable::Cell>, std::string&)>& encode,
    std::string footer = {});

/// PointFormat::holds_column, for a format that holds text too.
inline bool any_column(const PointTable::Column& /*column*/) { return true; }

/// A name that is not among those `taken`, to which it is added.
std::string distinct_name(const std::string& wanted, std::vector<std::string>& taken);

/// For the reader of a number.
inline PointTable::Cell cell_of(auto number) {
  return {fmt::to_string(number), PointTable::Cell::Kind::value};
}

}  // namespace bluecap
