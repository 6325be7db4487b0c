// The inside of a closed mesh, or of polygons.
#include <fmt/format.h>

#include <bluecap/error.hpp>
#include <utility>

#include "density/interior_density.hpp"
#include "geometry/globe.hpp"
#include "geometry/polygons.hpp"
#include "operations/domains/sampling_domain.hpp"
#include "parallel/memory.hpp"

namespace bluecap::operations {
namespace {

std::shared_ptr<const Interior> interior_of(const Mesh& mesh, const std::string& name,
                                            std::vector<std::string>& warnings) {
  check_mesh(mesh, name);
  auto interior = std::make_shared<Interior>(mesh, Chart::flat(bounds_of(mesh), 3), Cavities::empty);
  if (!interior->is_closed())
    warnings.push_back(
        name +
        ": it is not closed; its inside is taken to be where its faces surround a place on most sides");
  return interior;
}

std::shared_ptr<const Interior> interior_of(const Polygons& polygons, const std::string& name,
                                            std::vector<std::string>& warnings) {
  check_polygons(polygons, name);
  const std::optional<Unwrapped> unwrapped =
      polygons.degrees ? std::optional(unwrap(polygons)) : std::nullopt;
  const Polygons& flat = unwrapped ? unwrapped->polygons : polygons;
  std::vector<Box> parts;
  Box whole = Box::empty();
  for (const auto& rings : flat.rings) {
    for (const Polygons::Ring& ring : rings) {
      if (ring.size() < 3) continue;
      whole.include(parts.emplace_back(bounds_of(ring)).low);
      whole.include(parts.back().high);
    }
  }
  if (!(whole.low[0] < whole.high[0] && whole.low[1] < whole.high[1]))
    throw InputError(name + ": its polygons have no area, so it encloses nothing");
  if (!unwrapped) return std::make_shared<Interior>(flat, Chart::flat(whole, 2));
  if (unwrapped->has_jumps) {
    warnings.push_back(name +
                       ": a side spans over 180° of longitude, and is taken to cross the date line. To go "
                       "the long way round, give it a corner in the middle");
  }
  return std::make_shared<Interior>(flat, Chart::on_globe(parts, unwrapped->west));
}

class InteriorDomain : public SamplingDomain {
 public:
  InteriorDomain(LoadedShape shape, const std::shared_ptr<const Interior>& interior, double chart_measure)
      : InteriorDomain(std::move(shape), interior, chart_measure,
                       std::make_unique<InteriorDensity>(interior, chart_measure, 0, std::nullopt)) {}

  Placement placement() const override {
    Placement placement = SamplingDomain::placement();
    placement.advice = "That is the box round the shape; both must be in the same units and place";
    return placement;
  }

  RawPoints adapt(RawPoints raw) const override {
    if (!reference_.degrees) return in_model_units(std::move(raw));
    return in_model_units(std::move(raw), [](double x, double y) {
      if (!are_degrees(x, y))
        throw InputError(fmt::format("the polygons are in degrees, but a point is at ({}, {})", x, y));
      return scaled(direction_of(x, y), earth_radius);
    });
  }

  Shape result_shape(std::int64_t sets, std::int64_t points) const override {
    const Region& region = interior_->chart().user_region();
    return {space_of(region, Domain::box), sets, points, region, reference_};
  }

  void deliver(Ensemble& ensemble) const override {
    const PointSet made{outline().space, std::exchange(ensemble.coordinates, {})};
    for (std::size_t i = 0; i < made.size(); ++i) {
      const Position user = interior_->chart().to_user(interior_->chart().from_space(position_of(made, i)));
      ensemble.coordinates.insert(ensemble.coordinates.end(), user.begin(), user.begin() + interior_->dim());
    }
    const std::int64_t gas = ensemble.shape.gas;
    ensemble.shape = result_shape(ensemble.shape.sets, ensemble.shape.points);
    ensemble.shape.gas = gas;
  }

  const Inside* shape() const override { return &shape_; }
  bool measures_capacities() const override { return true; }

  AnalysisOptions resolve(const AnalysisOptions& asked, const Shape& shape) const override {
    if (asked.only == Part::spectrum) throw InputError("there is no spectrum inside " + outline().name);
    AnalysisOptions options = SamplingDomain::resolve(asked, shape);
    options.only = Part::spatial;
    return options;
  }

  void inspect(const Sets& sets, bool /*follow_density*/, Observer& observer) const override {
    require_near(sets, "inside the shape", observer);
  }

  std::optional<SpectralMeasures> spectrum(const Sets& /*sets*/, const SpectrumOptions& /*options*/,
                                           Observer& /*observer*/) const override {
    return {};
  }

 private:
  InteriorDomain(LoadedShape shape, std::shared_ptr<const Interior> interior, double chart_measure,
                 std::unique_ptr<Density> coarsest)
      : SamplingDomain({interior->dim() == 3 ? "a solid" : "polygons", coarsest->space(),
                        interior->chart().region(), interior->dim(), coarsest->domain_measure(), false,
                        [dim = interior->dim()](std::int64_t points, bool /*uniform*/) {
                          return InteriorDensity::bytes_per_block * Blocks::count_for(points, dim);
                        }}),
        shape_(std::move(shape.inside)),
        reference_{coarsest->space().dim > interior->dim(), std::move(shape.crs)},
        interior_(std::move(interior)),
        chart_measure_(chart_measure),
        coarsest_(std::move(coarsest)) {}

  std::unique_ptr<Density> make_density(const Team& team, const DensityInput& input, PointCount count,
                                        Observer& /*observer*/) override {
    input.refuse_rasters("inside");
    const int dim = interior_->dim();
    const std::int64_t points = count.is_upper_bound ? 0 : count.points;  // a bound may be far too high
    if (input.uniform() && Blocks::count_for(points, dim) == Blocks::count_for(0, dim))
      return std::move(coarsest_);
    coarsest_.reset();
    require_memory(team, outline().bytes(points, input.uniform()), "the shape",
                   "use fewer points, or run fewer ranks on each node");
    std::unique_ptr<Density> density;
    team.together([&] {
      density = std::make_unique<InteriorDensity>(interior_, chart_measure_, points, input.field(dim));
    });
    return density;
  }

  Inside shape_;
  Reference reference_;
  std::shared_ptr<const Interior> interior_;
  double chart_measure_;
  std::unique_ptr<Density> coarsest_;  ///< The uniform density that gave the outline its measure.
};

}  // namespace

std::unique_ptr<SamplingDomain> interior_domain(LoadedShape shape, const std::string& name,
                                                std::vector<std::string>& warnings) {
  auto interior =
      std::visit([&](const auto& kind) { return interior_of(kind, name, warnings); }, shape.inside);
  const double chart_measure = Blocks::estimate_measure(*interior);
  if (chart_measure == 0) {
    throw InputError(
        fmt::format("{}: it encloses nothing{}", name,
                    interior->dim() == 3 ? ". For points on its faces, use " + setting("mesh") : ""));
  }
  return std::make_unique<InteriorDomain>(std::move(shape), interior, chart_measure);
}

}  // namespace bluecap::operations
