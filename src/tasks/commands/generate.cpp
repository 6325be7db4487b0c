#include <fmt/format.h>

#include "base/limits.hpp"
#include "density/raster_density.hpp"
#include "io/points/formats.hpp"
#include "io/points/point_writer.hpp"
#include "operations/generate.hpp"
#include "tasks/commands.hpp"
#include "tasks/image_files.hpp"
#include "tasks/outputs/check_outputs.hpp"
#include "tasks/outputs/model.hpp"
#include "tasks/point_files.hpp"
#include "tasks/sampling_task.hpp"
#include "tasks/shared_parameters.hpp"

namespace bluecap {
namespace {

class Generate : public SamplingTask {
 public:
  Generate() : SamplingTask(generate_command) {
    request_.checkpoints = checkpoints();
    request_.density.picture = images_.input();
    read_models_from_files(request_, request_.density);
    request_.read_points = [this](const std::string& name) {
      if (name != request_.init || std::filesystem::exists(name) || Path(name).has_extension())
        return points_.reader()(name);
      throw InputError(fmt::format("{}: '{}' is neither a file nor one of {}", setting("init"), name,
                                   fmt::join(method_names(), ", ")));
    };
  }

  Parameters parameters() override {
    Parameter init = file_parameter(
        "init", "Optimise the points of a file, or of another method, and keep their order", request_.init);
    init.placeholder = "FILE|METHOD";
    init.keywords = method_names();
    Parameter dim = integer_parameter("dim", "1|2|3",
                                      "Of the box or torus; 1 is for some baselines only, and a glass has 3",
                                      request_.dim, 1, 3);
    dim.set = [this, set = dim.set](std::string_view text) {
      set(text);
      request_.names_dim = true;
    };
    return sampler_parameters(request_.sampler) + checkpoint_parameters() +
           Parameters{
               choice_parameter("method",
                                "ccvt is capacity-constrained, stealthy has no low frequencies, a glass "
                                "feels no gravity, and the "
                                "others are baselines",
                                request_.sampler.method, method_names()),
               domain_parameter(request_.domain, "The torus, or the box if there is a density or a region"),
               region_parameter(request_.region,
                                "The domain in your own units, in which the points come back")} +
           model_parameters(request_) +
           Parameters{
               choice_parameter("place",
                                "Where each point stands in its cell; random gives an unbiased sample",
                                request_.sampler.place, place_names),
               dim,
               gas_parameter(request_.sampler.gas),
               integer_parameter("sets", "K", "The number of independent sets", request_.sets, 1,
                                 limits::sets),
               real_parameter("jitter", "J", "For rank1: move each point within a square of J mean spacings",
                              request_.sampler.jitter, 0, limits::jitter),
               init,
               file_parameter("keep", "These points stay where they are, and come first; -n counts them too",
                              request_.keep),
               finish_parameter(request_.sampler),
               progressive_parameter(request_.order),
               real_parameter("cutoff", "F",
                              "For stealthy: no power up to F over the mean spacing; by default 0.7, or 0.8 "
                              "in 3D. A glass may have one too",
                              request_.sampler.cutoff, 0, 1e6),
               real_parameter("alpha", "A",
                              "A least distance, over d_max; for stealthy 0.8 by default, and 0 turns it off",
                              request_.sampler.alpha, 0, 1e6),
               real_parameter("min-distance", "D",
                              "The same in the domain's units; without -n it chooses the count",
                              request_.sampler.min_distance, 0, 1e150)} +
           Parameters{face_weights_parameter(request_.density)} + scale_parameters(request_.placement) +
           density_parameters(request_.density) + points_.parameters() + images_.parameters();
  }

  Demand demand(const Shape& /*input*/, int ranks) const override {
    operations::GenerateRequest request = request_;
    double inputs = images_.bytes_for(request.density.picture, 4 + RasterDensity::bytes_per_cell);
    if (request.starts_from_points()) {
      const auto [start, bytes] = points_.demand(request.init);
      inputs += bytes;
      request.sampler.points = start.points;
      request.dim = start.space.dim;
      if (request.sets == 1) request.sets = start.sets;
    }
    if (!request.keep.empty()) {
      const auto [kept, bytes] = points_.demand(request.keep);
      inputs += bytes;
      request.kept.count = kept.points;
      if (!request.region && !request.has_model()) request.dim = kept.space.dim;
    }
    Demand need = operations::demand(request, cached_outline(request), ranks);
    need.bytes += inputs;
    return need;
  }

  std::span<const std::string_view> extensions() const override { return point_extensions(Access::write); }

 private:
  /// A sweep asks for each of its runs, and a model is slow to read.
  static DomainOutline cached_outline(const operations::GenerateRequest& request) {
    static std::map<std::tuple<std::string, bool, std::string>, DomainOutline> known;
    if (!request.has_model()) return operations::outline_of(request);
    const std::tuple model(request.mesh.name, request.outer, request.inside.name);
    if (!known.contains(model)) known[model] = operations::outline_of(request);
    return known[model];
  }

  Record make_and_write(const Team& team, const Files& files, Observer& observer) override {
    if (files.arrays != nullptr) {
      files.arrays->supply(request_.read_points);
      files.arrays->supply(request_.density);
      files.arrays->supply(request_);
    }
    if (!request_.starts_from_points() && request_.keep.empty())
      points_.warn_of_unused("without a file for " + setting("init"), observer);
    images_.warn_unless_used(request_.density.picture, observer);
    for (const std::string& output : files.outputs) check_point_count(output, request_.sampler.points);
    const operations::GenerateProblem problem = operations::resolve(team, request_, observer);
    request_ = problem.request;  // checkpoints and results state the choices that were made
    for (const std::string& output : files.outputs) {
      check_point_format(output, problem.shape());
      check_set_outputs(team, files, output, request_.sets);
    }
    const operations::Results results = operations::generate(team, problem, observer);
    for (const std::string& output : files.outputs) {
      write_results(team, output, results,
                    [&](hdf5::Writer& file, Range /*sets*/) { put_model(team, file, *problem.domain); });
    }
    if (files.arrays != nullptr) files.arrays->results.put_points(results.ensemble);
    return figures_of(team, results);
  }

  PointFiles points_;
  ImageFiles images_;
  operations::GenerateRequest request_;
};

}  // namespace

const Command generate_command{
    .name = "generate",
    .make = make_task<Generate>,
    .inputs = Command::Inputs::none,
    .in_jobs = Command::InJobs::makes_points,
    .summary = "Make a point set, or several",
    .example = "bluecap generate -n 4096 --sets 10 -o blue.h5 -o 'blue-{set}.txt'"};

}  // namespace bluecap
