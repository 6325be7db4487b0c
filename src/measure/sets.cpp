#include "measure/sets.hpp"

namespace bluecap {

PointSet Sets::share_of_first() const {
  PointSet share{shape.space, {}};
  team.together([&] { share.coordinates = read(team.share(shape.points)); });
  return share;
}

void Sets::for_each(Observer& observer, std::string_view stage,
                    const std::function<void(PointSet&)>& use) const {
  const Team workers = group();
  const Range share = workers.share(shape.points);
  const auto work_through = [&](Range sets) {
    for (auto set = sets.first; set < sets.last; ++set) {
      observer.progress(static_cast<double>(set - sets.first) / static_cast<double>(sets.size()), stage);
      workers.cancellation_point(observer);
      PointSet points{shape.space, {}};
      workers.together([&] {
        points.coordinates = read({set * shape.points + share.first, set * shape.points + share.last});
      });
      use(points);
    }
  };
  if (workers.size() > 1) return work_through({0, shape.sets});
  team.together([&] { work_through(team.share(shape.sets)); });
}

}  // namespace bluecap
