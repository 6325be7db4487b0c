#pragma once

/// The classes of a source's points, which it states by sorting them, or in a column of its table.
#include "geometry/raw_points.hpp"

namespace bluecap {

using ClassOf = decltype(PointTable::class_of);

/// Returns the attribute that lists these classes.
inline PointAttribute class_attribute(std::vector<double> classes = {}) {
  return {"/class", {"class"}, true, std::move(classes)};
}

/// Returns a table of attributes that have the values of all the points.
PointTable table_of_attributes(std::vector<PointAttribute> attributes);

/// Returns a table's column `class`, or null if it has none.
const PointTable::Column* class_column(const PointTable& table);

/// Returns a function that gives each point's class, or an empty one if the source has no valid classes. It
/// reads the source's table, unless that is given.
ClassOf classes_if_any(const RawPoints& raw, const PointTable* table = nullptr);

/// Returns the classes if each set has the same ones in ascending order, from 0 and with none missing.
/// Otherwise it returns none.
Classes classes_if_sorted(const RawPoints& raw, const ClassOf& class_of);

/// Returns a source of one class's points, under that class's density. Throws an InputError unless each set
/// has equally many of them, and at least two.
RawPoints one_class_of(RawPoints raw, std::int64_t which);

}  // namespace bluecap
