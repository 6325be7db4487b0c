#pragma once

#include <algorithm>
#include <vector>

#include "base/partition.hpp"

namespace bluecap {

/// The classes of a set whose points are sorted by class: first all those of class 0, then those of class 1,
/// and so on.
struct Classes {
  std::vector<std::int64_t> counts = {};  ///< This is empty if the set has no classes. A count may be 0.
  bool has_gas = false;                   ///< Class 0 is the gas of a particle load.
  /// A table of the set has the column `class`. That of a load which only names its gas has none.
  bool has_column = false;

  /// Returns the classes of a load whose first points are gas, and whose other points are dark matter.
  /// Without gas there are none. Throws an InputError unless the gas is a part of the points.
  static Classes of_load(std::int64_t gas, std::int64_t points);

  /// Returns the places of one class's points in the set.
  Range points_of(std::size_t which) const;
  /// Returns the class of each of some points, which are counted over consecutive sets.
  std::vector<std::int64_t> column(Range points) const;
  std::int64_t gas() const { return has_gas ? counts.front() : 0; }
  /// Whether an .h5 file lists the class of each point.
  bool are_listed() const { return has_column || counts.size() > 1; }
  /// Returns the particle type that a class has in a load. Without the column, a load has only gas and dark
  /// matter.
  int type_of(std::size_t which) const {
    return std::min(static_cast<int>(which) + (has_gas ? 0 : 1), has_column ? INT32_MAX : 1);
  }

  bool operator==(const Classes&) const = default;
};

}  // namespace bluecap
