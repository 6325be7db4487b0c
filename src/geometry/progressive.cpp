#include "geometry/progressive.hpp"

#include <algorithm>

#include "base/interruption.hpp"
#include "geometry/kd_tree.hpp"

namespace bluecap {
namespace {

/// Each point's gap to the points that have been taken, in a tree whose nodes know their largest gap. So the
/// root knows the next point, and taking one visits only the nodes whose gaps it can shorten.
class Gaps {
 public:
  Gaps(const PointSet& points, const std::function<double(const Position&)>& spacing_at)
      : tree_(points),
        entries_(tree_.entries()),
        images_(tree_.geometry().image_shifts()),
        gaps_(entries_.size(), HUGE_VAL),
        nodes_(4 * entries_.size() / leaf_size + 4) {
    for (const KdTree::Entry& entry : entries_) spacings_.push_back(spacing_at(entry.place));
    build(1, 0, entries_.size());
  }

  std::span<const KdTree::Entry> entries() const { return entries_; }
  std::size_t farthest() const { return nodes_[1].farthest; }

  void take(std::size_t entry) {
    gaps_[entry] = -1;
    for (const Position& shift : images_)
      shorten(1, 0, entries_.size(), entry, advanced(entries_[entry].place, shift));
  }

 private:
  static constexpr std::size_t leaf_size = 16;

  struct Node {
    Box box;
    double spacing;        ///< The largest of its points'.
    std::size_t farthest;  ///< Its entry with the largest gap.
  };

  /// Of equal gaps, the lower index wins, so the order does not depend on the tree.
  std::size_t farther(std::size_t a, std::size_t b) const {
    return gaps_[a] > gaps_[b] || (gaps_[a] == gaps_[b] && entries_[a].index < entries_[b].index) ? a : b;
  }

  void build(std::size_t node, std::size_t first, std::size_t last) {
    nodes_[node] = {KdTree::bounds(entries_.subspan(first, last - first)),
                    std::ranges::max(std::span(spacings_).subspan(first, last - first)), first};
    for (std::size_t i = first; i < last; ++i) nodes_[node].farthest = farther(nodes_[node].farthest, i);
    if (last - first <= leaf_size) return;
    build(2 * node, first, (first + last) / 2);
    build(2 * node + 1, (first + last) / 2, last);
  }

  void shorten(std::size_t node, std::size_t first, std::size_t last, std::size_t taken,
               const Position& place) {
    Node& own = nodes_[node];
    const double reach = gaps_[own.farthest] * (own.spacing + spacings_[taken]);
    const bool has_taken = first <= taken && taken < last;
    if (!has_taken && (reach <= 0 || own.box.distance2(place) >= reach * reach)) return;
    if (last - first > leaf_size) {
      shorten(2 * node, first, (first + last) / 2, taken, place);
      shorten(2 * node + 1, (first + last) / 2, last, taken, place);
      own.farthest = farther(nodes_[2 * node].farthest, nodes_[2 * node + 1].farthest);
      return;
    }
    own.farthest = first;
    for (std::size_t i = first; i < last; ++i) {
      gaps_[i] = std::min(gaps_[i],
                          std::sqrt(distance2(entries_[i].place, place)) / (spacings_[i] + spacings_[taken]));
      own.farthest = farther(own.farthest, i);
    }
  }

  KdTree tree_;
  std::span<const KdTree::Entry> entries_;
  std::vector<Position> images_;
  std::vector<double> spacings_;
  std::vector<double> gaps_;  ///< −1 once a point is taken.
  std::vector<Node> nodes_;   ///< Node i has the children 2i and 2i + 1.
};

}  // namespace

std::vector<std::int32_t> progressive_order(const PointSet& points, std::int64_t first,
                                            const std::function<double(const Position&)>& spacing_at) {
  Gaps gaps(points, spacing_at);
  std::vector<std::int32_t> order(first);
  for (std::size_t entry = 0; entry < points.size(); ++entry) {
    const auto index = static_cast<std::int32_t>(gaps.entries()[entry].index);
    if (index >= first) continue;
    gaps.take(entry);
    order[index] = index;
  }
  while (order.size() < points.size()) {
    if (order.size() % 4096 == 0) interruption_point();
    const std::size_t entry = gaps.farthest();
    order.push_back(static_cast<std::int32_t>(gaps.entries()[entry].index));
    gaps.take(entry);
  }
  return order;
}

}  // namespace bluecap
