#include "density/interior_density.hpp"

#include <bluecap/error.hpp>
#include <numeric>
#include <utility>

#include "density/hilbert.hpp"
#include "geometry/kd_tree.hpp"
#include "parallel/threads.hpp"

namespace bluecap {

InteriorDensity::InteriorDensity(std::shared_ptr<const Interior> interior, double chart_measure,
                                 std::int64_t points, const std::optional<Field>& field,
                                 std::optional<MapRaster> map)
    : PiecewiseDensity(Geometry(space_of(interior->chart().region()))),
      interior_(std::move(interior)),
      map_(std::move(map)),
      blocks_(*interior_, chart_measure, Blocks::count_for(points, interior_->dim())) {
  if (blocks_.all.empty()) throw InputError("the shape encloses next to nothing");
  const Chart& chart = interior_->chart();
  sort_along_curve(blocks_.all, [&](const Blocks::Block& block) {
    return geometry().project(chart.to_space(blocks_.centre(block)));
  });
  std::vector<double> measures;
  for (const Blocks::Block& block : blocks_.all)
    measures.push_back(blocks_.measure(block) * chart.stretch(blocks_.centre(block)));
  const double measure = std::accumulate(measures.begin(), measures.end(), 0.0);
  const double boundary =
      interior_->boundary().measure() * std::sqrt(chart.stretch(blocks_.centre(blocks_.all.front())));
  geometry_ = Geometry::of_interior(space(), interior_->dim(), measure, boundary);

  std::vector<double> values(field || map_ ? measures.size() : 0);
  if (field || map_) {
    std::vector<Position> in_user_units;
    std::vector<KdTree::Entry> entries;
    for (const Blocks::Block& block : blocks_.all) {
      const Position witness = blocks_.witness(block);
      in_user_units.push_back(chart.to_user(witness));
      entries.push_back({chart.to_space(witness), entries.size()});
    }
    if (field) field->evaluate(in_user_units, values);
    in_blocks(map_ ? std::ssize(values) : 0, 1024, [&](Range some) {
      for (auto i = some.first; i < some.last; ++i) values[i] = mean_of_map(blocks_.all[i]);
    });
    witnesses_.emplace(space(), std::move(entries));
  }
  weigh(measures, std::move(values),
        (field ? field->name : "the map") + " is zero everywhere inside the shape");
}

double InteriorDensity::mean_of_map(const Blocks::Block& block) const {
  const Chart& chart = interior_->chart();
  const Position unit = difference(chart.to_user({1, 1, 0}), chart.to_user({}));
  const double pixels = blocks_.measure(block) * unit[0] * unit[1] / map_->pixel_area();
  const int places = pixels < 1 ? 4 : (pixels < 4 ? 16 : 64);
  double sum = 0;
  for (int i = 0; i < places; ++i)
    sum += map_->value_at(chart.to_user(blocks_.place(block, (i + 0.49) / places)));
  return sum / places;
}

bool InteriorDensity::admits(const Position& place) const {
  return interior_->contains(place) && (!map_ || map_->value_at(interior_->chart().to_user(place)) > 0);
}

void InteriorDensity::deliver(Ensemble& ensemble) const {
  const PointSet made{space(), std::exchange(ensemble.coordinates, {})};
  for (std::size_t i = 0; i < made.size(); ++i) {
    const Position user = interior_->chart().to_user(interior_->chart().from_space(position_of(made, i)));
    ensemble.coordinates.insert(ensemble.coordinates.end(), user.begin(), user.begin() + interior_->dim());
  }
}

double InteriorDensity::value_at(const Position& place) const {
  return witnesses_ ? value_of(nearest_entry(*witnesses_, place).index) : 1;
}

bool InteriorDensity::vanishes_at(const Position& place) const {
  return !admits(interior_->chart().from_space(place)) || value_at(place) == 0;
}

Position InteriorDensity::project(const Position& place) const {
  const Chart& chart = interior_->chart();
  const Position from = chart.from_space(place);
  if (admits(from)) return chart.to_space(from);
  std::optional<Position> near = interior_->contains(from) ? from : interior_->just_inside(from);
  if (near && map_) near = chart.from_user(map_->onto_support(chart.to_user(*near)));
  if (near && admits(*near)) return chart.to_space(*near);
  Position best = from;
  double least2 = HUGE_VAL;
  for (const Blocks::Block& block : blocks_.all) {
    const double gap2 = distance2(blocks_.centre(block), from);
    if (gap2 >= least2 || !admits(blocks_.witness(block))) continue;
    least2 = gap2;
    best = blocks_.witness(block);
  }
  return chart.to_space(best);
}

}  // namespace bluecap
