// The surface of a triangle mesh.
#include <fmt/format.h>

#include <bluecap/error.hpp>

#include "density/surface_density.hpp"
#include "measure/surface/surface_spectrum.hpp"
#include "operations/domains/sampling_domain.hpp"
#include "parallel/memory.hpp"
#include "parallel/threads.hpp"

namespace bluecap::operations {
namespace {

/// A piece is hidden or not as a whole, so an outer surface has at least so many.
constexpr std::int64_t outer_pieces = 1 << 17;

/// A density is constant on each piece of the surface, so it needs smaller pieces than the points do.
std::int64_t pieces_for(std::int64_t points, bool uniform) {
  return uniform ? points : std::max<std::int64_t>(2 * points, 1 << 19);
}

DomainOutline outline_of(const Mesh& mesh, const std::shared_ptr<const Interior>& solid) {
  const Region cube = cube_round(mesh);
  const Surface::Size size = Surface::Size::of(mesh);
  return {"a mesh",
          Surface::space,
          cube,
          2,
          solid ? Surface(mesh, outer_pieces, solid).area() : size.area / std::pow(Units::of(cube).length, 2),
          false,
          [size](std::int64_t points, bool uniform) { return size.bytes(pieces_for(points, uniform)); }};
}

class MeshDomain : public SamplingDomain {
 public:
  MeshDomain(Mesh mesh, std::shared_ptr<const Interior> solid)
      : SamplingDomain(outline_of(mesh, solid)), mesh_(std::move(mesh)), solid_(std::move(solid)) {}

  Placement placement() const override {
    Placement placement = SamplingDomain::placement();
    placement.advice = "That is the cube round the mesh; both must be in the same units and place";
    return placement;
  }

  /// Points on a flat mesh may be stored without their z.
  RawPoints adapt(RawPoints raw) const override {
    return in_model_units(std::move(raw), [](double x, double y) { return Position{x, y, 0}; });
  }

  /// Each point is computed from its face's own corners, so it lies on that face in the user's units too.
  void deliver(Ensemble& ensemble) const override {
    const std::size_t count = ensemble.coordinates.size() / 3;
    PointAttribute normals{"/surface/normal", {"nx", "ny", "nz"}, false, std::vector<double>(3 * count)};
    PointAttribute faces{"/surface/face", {"face"}, true, std::vector<double>(count)};
    PointAttribute weights{"/surface/barycentric", {"b0", "b1", "b2"}, false, std::vector<double>(3 * count)};
    in_blocks(std::ssize(faces.values), 4096, [&](Range block) {
      for (auto i = block.first; i < block.last; ++i) {
        double* const point = &ensemble.coordinates[3 * i];
        const SurfacePoint found = surface_->nearest({point[0], point[1], point[2]});
        std::ranges::copy(Triangle::of(surface_->mesh(), found.face).at(found.barycentric), point);
        std::ranges::copy(found.normal, &normals.values[3 * i]);
        faces.values[i] = found.face;
        std::ranges::copy(found.barycentric, &weights.values[3 * i]);
      }
    });
    ensemble.shape.region = outline().region;
    for (PointAttribute* attribute : {&normals, &faces, &weights})
      ensemble.attributes.push_back(std::move(*attribute));
  }

  const Mesh* mesh() const override { return surface_ ? &surface_->mesh() : &mesh_; }
  bool measures_capacities() const override { return true; }

  void inspect(const Sets& sets, bool /*follow_density*/, Observer& observer) const override {
    require_near(sets, "on the mesh", observer);
  }

  std::optional<SpectralMeasures> spectrum(const Sets& sets, const SpectrumOptions& options,
                                           Observer& observer) const override {
    if (solid_) {
      observer.warn(
          fmt::format("with {} there is no spectrum, as that is the whole mesh's", setting("outer")));
      return {};
    }
    const RingPowers powers = mesh_spectrum(sets, *surface_, options.range, observer);
    if (powers.empty()) return {};
    return ring_measures(powers, sets.shape, observer);
  }

 private:
  std::unique_ptr<Density> make_density(const Team& team, const DensityInput& input, PointCount count,
                                        Observer& /*observer*/) override {
    input.refuse_rasters("mesh");
    const std::int64_t points = count.is_upper_bound ? 0 : count.points;  // a bound may be far too high
    require_memory(team, outline().bytes(points, input.uniform()), "the mesh",
                   "use fewer points or triangles, or run fewer ranks on each node");
    std::unique_ptr<Density> density;
    team.together([&] {
      const std::optional<Field> field = input.field(3);
      const std::int64_t pieces = std::max(pieces_for(points, !field), solid_ ? outer_pieces : 0);
      surface_ = std::make_shared<Surface>(std::move(mesh_), pieces, solid_);
      density = input.face_weights.empty()
                    ? std::make_unique<SurfaceDensity>(surface_, field)
                    : std::make_unique<SurfaceDensity>(
                          surface_, input.load_face_weights(std::ssize(mesh()->triangles)));
    });
    return density;
  }

  Mesh mesh_;                              ///< Until the surface has it.
  std::shared_ptr<const Interior> solid_;  ///< That hides faces. Null for the whole surface.
  std::shared_ptr<const Surface> surface_;
};

}  // namespace

std::unique_ptr<SamplingDomain> mesh_domain(Mesh mesh, bool outer) {
  auto solid =
      outer ? std::make_shared<Interior>(mesh, Chart::flat(bounds_of(mesh), 3), Cavities::filled) : nullptr;
  return std::make_unique<MeshDomain>(std::move(mesh), std::move(solid));
}

}  // namespace bluecap::operations
