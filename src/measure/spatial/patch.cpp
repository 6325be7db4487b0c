#include "measure/spatial/patch.hpp"

#include <tuple>
#include <utility>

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

/// Whether two boxes come within `reach` of each other along every axis.
bool are_near(const Box& a, const Box& b, double reach, bool wraps) {
  for (int axis = 0; axis < 3; ++axis) {
    const double gap = std::max(a.low[axis], b.low[axis]) - std::min(a.high[axis], b.high[axis]);
    const double span = std::max(a.high[axis], b.high[axis]) - std::min(a.low[axis], b.low[axis]);
    if (gap > reach && !(wraps && 1 - span <= reach)) return false;
  }
  return true;
}

/// Calls `use(rank)` for each other rank whose box is within `reach` of a place.
template <class Use>
void for_each_near(const Box& place, double reach, std::span<const Box> boxes, const Team& team,
                   const Space& space, const Use& use) {
  for (int rank = 0; rank < team.size(); ++rank) {
    if (rank != team.rank() && are_near(place, boxes[rank], reach, space.domain == Domain::torus)) use(rank);
  }
}

/// Also gives the box of each rank's part.
KdTree part_with_margin(const Team& team, const PointSet& share, double margin, std::vector<Box>& boxes) {
  if (team.size() == 1) return KdTree(share);
  std::vector<Entry> own =
      sort_into_columns(team, KdTree::entries_of(share, team.exclusive_scan(std::ssize(share))));
  boxes = team.all_gather(std::vector{own.empty() ? Box() : KdTree::bounds(own)});
  Messages messages;
  for_each_near(boxes[team.rank()], margin, boxes, team, share.space, [&](int rank) {
    for (const Entry& entry : own) {
      if (are_near({entry.place, entry.place}, boxes[rank], margin, share.space.domain == Domain::torus))
        append(messages[rank], entry);
    }
  });
  append_all<Entry>(messages[team.rank()], own);
  const std::size_t count = std::exchange(own, {}).size();
  messages = team.all_to_all(std::move(messages));

  std::size_t before = 0;
  for (const auto& [rank, bytes] : messages) before += rank < team.rank() ? bytes.size() / sizeof(Entry) : 0;
  return {share.space, unpack<Entry>(messages), before, before + count};
}

}  // namespace

Patch::Patch(Team team, const PointSet& share, double margin)
    : team_(std::move(team)), margin_(margin), tree_(part_with_margin(team_, share, margin, boxes_)) {}

// A point that cuts a cell in the whole set also cuts it among the points of its own rank.
Messages Patch::answer(const Messages& questions) const {
  Messages replies;
  VoronoiCell cell;
  for (const auto& [rank, bytes] : questions) {
    for (const Entry& entry : from_bytes<Entry>(bytes)) {
      if (tree_.geometry().dim() == 2) cell.cut_out(tree_, entry);
      append(replies[rank], tree_.nearest_distance(entry));
      append(replies[rank], cell.sides().size());
      for (const VoronoiCell::Side& side : cell.sides()) append(replies[rank], side.neighbour);
    }
  }
  return replies;
}

void Patch::ask(std::span<const Question> questions,
                const std::function<void(const Entry&, const Answer&)>& use) const {
  constexpr std::size_t at_once = 256;  // as each may go to every rank
  while (team_.any(!questions.empty())) {
    const auto batch = questions.first(std::min(at_once, questions.size()));
    questions = questions.subspan(batch.size());
    Messages messages;
    std::map<int, std::vector<std::size_t>> asked;
    for (std::size_t i = 0; i < batch.size(); ++i) {
      const Entry& entry = batch[i].entry;
      for_each_near({entry.place, entry.place}, batch[i].reach, boxes_, team_, tree_.geometry().space(),
                    [&](int rank) {
                      append(messages[rank], entry);
                      asked[rank].push_back(i);
                    });
    }
    std::vector<Answer> answers(batch.size());
    for (const auto& [rank, bytes] : team_.all_to_all(answer(team_.all_to_all(std::move(messages))))) {
      ByteReader reply(bytes);
      for (const std::size_t i : asked[rank]) {
        answers[i].nearest = std::min(answers[i].nearest, reply.read<double>());
        for (auto count = reply.read<std::size_t>(); count > 0; --count)
          answers[i].neighbours.push_back(reply.read<Vector2>());
      }
    }
    for (std::size_t i = 0; i < batch.size(); ++i) use(batch[i].entry, answers[i]);
  }
}

}  // namespace bluecap
