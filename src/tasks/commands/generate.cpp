#include <fmt/format.h>

#include "base/limits.hpp"
#include "density/raster_density.hpp"
#include "io/meshes/mesh_file.hpp"
#include "io/points/point_file.hpp"
#include "io/points/point_writer.hpp"
#include "operations/generate.hpp"
#include "tasks/image_files.hpp"
#include "tasks/outputs/check_outputs.hpp"
#include "tasks/outputs/surface_files.hpp"
#include "tasks/point_files.hpp"
#include "tasks/sampling_task.hpp"
#include "tasks/shared_parameters.hpp"

namespace bluecap {
namespace {

class Generate : public SamplingTask {
 public:
  Generate() : SamplingTask("generate", make_generate) {
    request_.checkpoints = checkpoints();
    request_.density.picture = images_.input();
    request_.mesh.read = read_mesh;
    request_.read_init = [this](const std::string& name) {
      if (std::filesystem::exists(name) || Path(name).has_extension()) return points_.reader()(name);
      throw InputError(fmt::format("{}: '{}' is neither a file nor one of {}", setting("init"), name,
                                   fmt::join(method_names(), ", ")));
    };
  }

  Parameters parameters() override {
    Parameter init = file_parameter(
        "init", "Optimise the points of a file, or of another method, and keep their order", request_.init);
    init.placeholder = "FILE|METHOD";
    init.keywords = method_names();
    return sampler_parameters(request_.sampler) + checkpoint_parameters() +
           Parameters{
               choice_parameter("method",
                                "ccvt is capacity-constrained, stealthy has no low frequencies, and the "
                                "others are baselines",
                                request_.sampler.method, method_names()),
               domain_parameter(request_.domain, "The torus, or the box if there is a density or a region"),
               region_parameter(request_.region,
                                "The domain in your own units, in which the points come back"),
               file_parameter("mesh", "A surface as the domain, in whose units the points come back",
                              request_.mesh.name),
               integer_parameter("dim", "1|2|3", "Of the box or torus; 1 is for some baselines only",
                                 request_.dim, 1, 3),
               integer_parameter("sets", "K", "The number of independent sets", request_.sets, 1,
                                 limits::sets),
               real_parameter("jitter", "J", "For rank1: move each point within a square of J mean spacings",
                              request_.sampler.jitter, 0, limits::jitter),
               init,
               real_parameter(
                   "cutoff", "F",
                   "For stealthy: no power up to F over the mean spacing; by default 0.7, or 0.8 in 3D",
                   request_.sampler.cutoff, 0, 1e6),
               real_parameter("alpha", "A",
                              "A least distance, over d_max; for stealthy 0.8 by default, and 0 turns it off",
                              request_.sampler.alpha, 0, 1e6),
               real_parameter("min-distance", "D",
                              "The same in the domain's units; without -n it chooses the count",
                              request_.sampler.min_distance, 0, 1e150)} +
           scale_parameters(request_.placement) + density_parameters(request_.density) +
           points_.parameters() + images_.parameters();
  }

  Demand demand(const Shape& /*input*/, int ranks) const override {
    operations::GenerateRequest request = request_;
    double inputs = images_.bytes_for(request.density.picture, 4 + RasterDensity::bytes_per_cell);
    if (starts_from_file()) {
      const auto [start, bytes] = points_.demand(request.init);
      inputs += bytes;
      request.sampler.points = start.points;
      request.dim = start.space.dim;
      if (request.sets == 1) request.sets = start.sets;
    }
    Demand need = operations::demand(request, ranks);
    need.bytes += inputs;
    return need;
  }

  std::span<const std::string_view> extensions() const override { return point_extensions; }

 private:
  bool starts_from_file() const {
    return !request_.init.empty() && std::ranges::count(method_names(), request_.init) == 0;
  }

  Record make_and_write(const Team& team, const Files& files, Observer& observer) override {
    if (files.arrays != nullptr) {
      files.arrays->supply(request_.read_init);
      files.arrays->supply(request_.density);
      files.arrays->supply(request_.mesh);
    }
    if (!starts_from_file()) points_.warn_of_unused("without a file for " + setting("init"), observer);
    images_.warn_unless_used(request_.density.picture, observer);
    const operations::Results results =
        operations::generate(team, request_, observer, [&](const Shape& shape) {
          for (const std::string& output : files.outputs) {
            check_point_format(output, shape);
            check_set_outputs(team, output, shape.sets);
          }
        });
    for (const std::string& output : files.outputs) {
      if (const Surface* const surface = request_.surface.get()) {
        const auto more = [&](hdf5::Writer& file, Range sets) {
          put_surface_points(file, *surface, results.ensemble, sets);
        };
        write_results(team, output, results, more, surface_columns(*surface));
      } else {
        write_results(team, output, results);
      }
    }
    if (files.arrays != nullptr) files.arrays->results.put_points(results.ensemble);
    return figures_of(team, results);
  }

  PointFiles points_;
  ImageFiles images_;
  operations::GenerateRequest request_;
};

}  // namespace

std::unique_ptr<Task> make_generate() { return std::make_unique<Generate>(); }

}  // namespace bluecap
