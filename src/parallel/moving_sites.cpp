#include "parallel/moving_sites.hpp"

#include "geometry/voronoi_tracker.hpp"
#include "parallel/cancellable.hpp"
#include "parallel/neighbourhoods.hpp"

namespace bluecap {
namespace {

using Use = std::function<void(std::int64_t, const VoronoiCell&)>;

constexpr std::int64_t most_replicated = 1 << 16;
constexpr double halo_width = 4;  // in d_max

/// Every rank holds all the places, and tracks the cells of its even share. For a small set that
/// is quicker than exchanging ghosts, which changes their indices at every move.
class Replicated : public MovingSites {
 public:
  Replicated(const Team& team, const PointSet& share)
      : team_(team),
        own_(team.share(team.total(std::ssize(share)))),
        owned_(KdTree::entries_of(share, own_.first)),
        tracker_({share.space, team.all_gather(share.coordinates)}, own_) {}

  std::span<const KdTree::Entry> owned() const override { return owned_; }

  void for_each_cell(Observer& observer, const Use& use) override {
    in_blocks(team_, observer, own_.size(), neighbourhood_block, [&](Range block) {
      VoronoiCell cell;
      for (auto i = block.first; i < block.last; ++i) {
        tracker_.cut_out(own_.first + i, cell);
        use(i, cell);
      }
    });
  }

  void move(std::span<const Position> places) override {
    for (std::size_t i = 0; i < places.size(); ++i) owned_[i].place = places[i];
    tracker_.move(team_.all_gather(share().coordinates));
  }

  PointSet share() const override {
    PointSet points{tracker_.points().space, std::vector<double>(2 * owned_.size())};
    for (std::size_t i = 0; i < owned_.size(); ++i)
      std::copy_n(owned_[i].place.begin(), 2, &points.coordinates[2 * i]);
    return points;
  }

 private:
  Team team_;
  Range own_;
  std::vector<KdTree::Entry> owned_;
  VoronoiTracker tracker_;
};

class Distributed : public MovingSites {
 public:
  Distributed(const Team& team, const PointSet& share, std::int64_t count)
      : sites_(team, share, halo_width * Geometry(share.space).packing_distance(count)) {}

  std::span<const KdTree::Entry> owned() const override { return sites_.owned(); }

  void for_each_cell(Observer& observer, const Use& use) override {
    for_each_neighbourhood(sites_, Wanted::cell, observer, [&](std::int64_t i, Neighbourhood& found) {
      // A subdomain's tree meets the neighbours in an order that depends on the ranks.
      found.cell.cut_again_in_order(sites_.geometry(), sites_.owned()[i].place);
      use(i, found.cell);
    });
  }

  void move(std::span<const Position> places) override { sites_.move(places); }
  PointSet share() const override { return sites_.share(); }

 private:
  DistributedPoints sites_;
};

}  // namespace

std::unique_ptr<MovingSites> MovingSites::of(const Team& team, const PointSet& share) {
  const std::int64_t count = team.total(std::ssize(share));
  if (count <= most_replicated) return std::make_unique<Replicated>(team, share);
  return std::make_unique<Distributed>(team, share, count);
}

double MovingSites::bytes(std::int64_t count, int ranks) {
  return static_cast<double>(count) * (count <= most_replicated ? 110 + 240.0 / ranks : 200.0 / ranks);
}

}  // namespace bluecap
