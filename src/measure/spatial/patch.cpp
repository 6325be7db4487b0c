#include "measure/spatial/patch.hpp"

#include <tuple>

#include "parallel/sort.hpp"

namespace bluecap {
namespace {

using Entry = KdTree::Entry;

struct InColumn {
  std::int64_t column;
  Entry entry;
};

std::vector<Entry> sort_into_columns(const Team& team, std::vector<Entry> entries) {
  const std::int64_t count = std::ssize(entries);
  entries = sort_across(team, std::move(entries), count, [](const Entry& a, const Entry& b) {
    return std::tie(a.place, a.index) < std::tie(b.place, b.index);
  });
  const Partition columns{team.size(), std::llround(std::sqrt(team.size()))};
  std::vector<InColumn> placed;
  placed.reserve(count);
  for (const Entry& entry : entries) placed.push_back({columns.owner(team.rank()), entry});
  placed = sort_across(team, std::move(placed), count, [](const InColumn& a, const InColumn& b) {
    const auto key = [](const InColumn& x) {
      return std::tie(x.column, x.entry.place[1], x.entry.place[0], x.entry.index);
    };
    return key(a) < key(b);
  });
  std::ranges::transform(placed, entries.begin(), &InColumn::entry);
  return entries;
}

struct Request {
  Box box;
  int rank;
};

/// Whether two boxes come within `reach` of each other along every axis.
bool are_near(const Box& a, const Box& b, double reach, bool wraps) {
  for (int axis = 0; axis < 3; ++axis) {
    const double gap = std::max(a.low[axis], b.low[axis]) - std::min(a.high[axis], b.high[axis]);
    const double span = std::max(a.high[axis], b.high[axis]) - std::min(a.low[axis], b.low[axis]);
    if (gap > reach && !(wraps && 1 - span <= reach)) return false;
  }
  return true;
}

}  // namespace

Patch::Patch(Team team, const PointSet& share)
    : team_(std::move(team)),
      space_(share.space),
      entries_(KdTree::entries_of(share, team_.total_before(std::ssize(share)))) {
  if (team_.size() > 1) entries_ = sort_into_columns(team_, std::move(entries_));
}

KdTree Patch::tree(std::span<const Entry> around, double reach) const {
  const bool wraps = space_.domain == Domain::torus;
  std::vector<Request> own;
  if (!around.empty()) own.push_back({KdTree::bounds(around), team_.rank()});
  const Box region = entries_.empty() ? Box() : KdTree::bounds(entries_);
  Mail mail;
  for (const auto& [box, rank] : team_.concatenate(own)) {
    if (rank == team_.rank() || !are_near(box, region, reach, wraps)) continue;
    for (const Entry& entry : entries_) {
      if (are_near(box, {entry.place, entry.place}, reach, wraps)) append(mail[rank], entry);
    }
  }
  mail = team_.deliver(std::move(mail));

  std::size_t before = 0;
  for (const auto& [rank, bytes] : mail) {
    if (rank < team_.rank()) before += bytes.size() / sizeof(Entry);
  }
  std::vector<Entry> all = unpack<Entry>(mail);
  all.insert(all.begin() + before, entries_.begin(), entries_.end());
  return {space_, std::move(all), before, before + entries_.size()};
}

}  // namespace bluecap
