#pragma once

#include <map>

#include "solver/distributed/tessellation.hpp"

namespace bluecap {

/// A cell's stay at a tile. The cells that stay at a tile are worked on together.
struct Visit {
  std::int32_t cell;
  std::int64_t host;
};

/// Brings cells to the ranks of their hosts, and takes them home. A cell from another rank is a guest: its
/// copy follows the rank's own in Tessellation::cells, until Tessellation::dismiss_guests. Collective.
class Gathering {
 public:
  /// Places in Tessellation::cells, in the order of the sites.
  using Group = std::vector<std::int32_t>;

  /// A cell has one visit at most. The guests arrive at once.
  Gathering(Tessellation& tessellation, std::span<const Visit> visits);

  /// One for each of this rank's tiles that is a host.
  std::span<const Group> groups() const { return groups_; }

  /// These copy only the cells that are awake in `iteration`, and wake the copies until then. With no
  /// `awake_until` they copy all.
  void arrive(std::span<std::int32_t> awake_until, std::int32_t iteration);
  void go_home(std::span<std::int32_t> awake_until, std::int32_t iteration);

 private:
  /// One end of the way, by the ranks at the other end.
  struct Side {
    std::map<int, std::vector<std::int32_t>> cells;  ///< The places of those that travel.
    Messages parcels;                                ///< Kept for their room, which serves both ways.
  };

  void ship(Side& from, Side& to, std::span<std::int32_t> awake_until, std::int32_t iteration);

  Tessellation* tessellation_;
  Side leaving_;
  Side guests_;
  std::vector<SampleStore> guest_rooms_;
  std::vector<Group> groups_;
};

}  // namespace bluecap
