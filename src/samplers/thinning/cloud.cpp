#include "samplers/thinning/cloud.hpp"

#include <bit>

#include "base/random.hpp"
#include "density/hilbert.hpp"
#include "parallel/sort.hpp"
#include "parallel/threads.hpp"

namespace bluecap {

Cloud::Cloud(Team ranks, const PointSet& share)
    : team(std::move(ranks)), space(share.space), rows(team.total(std::ssize(share))) {
  struct OnCurve {
    std::uint64_t step;
    Point point;
  };
  const std::int64_t first = team.exclusive_scan(std::ssize(share));
  std::vector<OnCurve> sorted(share.size());
  in_blocks(std::ssize(share), 1 << 14, [&](Range block) {
    for (auto i = block.first; i < block.last; ++i)
      sorted[i] = {hilbert_step(position_of(share, i)), {position_of(share, i), first + i, 1}};
  });
  sorted = sort_across(team, std::move(sorted), std::ssize(share), [](const OnCurve& a, const OnCurve& b) {
    return a.step != b.step ? a.step < b.step
                            : std::tie(a.point.place, a.point.row) < std::tie(b.point.place, b.point.row);
  });
  for (const auto& [step, point] : sorted) {
    if (!points.empty() && points.back().place == point.place) {
      ++points.back().copies;
    } else {
      points.push_back(point);
    }
  }

  // The copies of one place may go on from the end of one rank's stretch into the next ones.
  struct Ends {
    Point first;
    Position last;
    int rank;
  };
  std::vector<Ends> ends;
  if (!points.empty()) ends.push_back({points.front(), points.back().place, team.rank()});
  ends = team.all_gather(ends);
  if (const auto own = std::ranges::find(ends, team.rank(), &Ends::rank); own != ends.end()) {
    for (auto next = own + 1; next != ends.end() && next->first.place == own->last; ++next)
      points.back().copies += next->first.copies;
    if (own != ends.begin() && own[-1].last == own->first.place) points.erase(points.begin());
  }
  size = team.total(std::ssize(points));
  points = team.repartition(std::move(points), team.share(size).size());
}

PointSet Cloud::places() const {
  PointSet set{space, {}};
  set.coordinates.reserve(points.size() * space.dim);
  for (const Point& point : points)
    set.coordinates.insert(set.coordinates.end(), point.place.begin(), point.place.begin() + space.dim);
  return set;
}

}  // namespace bluecap
