#include "operations/thin.hpp"

#include "base/limits.hpp"
#include "operations/ordering.hpp"
#include "tasks/arrays.hpp"
#include "tasks/outputs/check_outputs.hpp"
#include "tasks/outputs/kept_rows.hpp"
#include "tasks/sampling_task.hpp"
#include "tasks/shared_parameters.hpp"

namespace bluecap {
namespace {

class Thin : public SamplingTask {
 public:
  Thin() : SamplingTask(thin_command) { request_.read_points = point_reader(point_files_); }

  Parameters parameters() override {
    SamplerOptions& sampler = request_.sampler;
    return Parameters{
               file_parameter("cloud", "The points to choose from", request_.cloud),
               integer_parameter("points", "N", "The number of points to keep", sampler.points, 1,
                                 limits::points),
               real_parameter(
                   "min-distance", "D",
                   "Or keep enough to cover the cloud with none closer than D; for degrees, in metres",
                   sampler.min_distance, 0, 1e150),
               choice_parameter(
                   "by", "Each kept point stands for an equal part of the cloud's extent, or of its points",
                   request_.by, operations::thin_by_names),
               integer_parameter("seed", "S", "Another seed keeps other points", sampler.seed, 0, INT64_MAX),
               progressive_parameter(request_.order),
               coordinates_parameter(request_.coordinates)} +
           checkpoint_parameters() + point_file_parameters(point_files_);
  }

  std::span<const std::string_view> extensions() const override { return point_extensions(Access::write); }

 private:
  Work resolve_request(const Team& team, const Files& files, Observer& observer) override {
    operations::ThinRequest request = request_;
    if (files.arrays != nullptr) files.arrays->supply(request.read_points);
    const operations::ThinProblem problem = operations::resolve(team, request, observer);
    for (const std::string& output : files.outputs)
      check_point_output(team, files, output, problem.shape, observer);
    return {problem.shape, {}, problem.demand, [=, this](Observer& watcher) {
              return make_and_write(team, files, problem, watcher);
            }};
  }

  Record make_and_write(const Team& team, const Files& files, const operations::ThinProblem& problem,
                        Observer& observer) {
    operations::Results kept = operations::thin(team, problem, observer, checkpoints());
    const PointAttribute attribute = std::move(kept.ensemble.attributes.front());
    const std::vector<std::int64_t> rows(attribute.values.begin(), attribute.values.end());
    kept.ensemble.attributes.clear();
    const std::int64_t count = kept.ensemble.shape.points;
    for (const std::string& output : files.outputs) {
      if (write_kept_rows(team, name_for_set(output, 0), problem.cloud, point_files_, rows, observer))
        continue;
      write_results(team, output, kept, [&](hdf5::Writer& file, Range /*sets*/) {
        file.set_attributes("/", {{"points", count}});
        file.put("/indices", {count}, rows);
      });
    }
    if (files.arrays != nullptr) files.arrays->results.put("/indices", {count}, rows);
    return figures_of(team, kept);
  }

  PointFileOptions point_files_;
  operations::ThinRequest request_;
};

}  // namespace

const Command thin_command{.name = "thin",
                           .make = make_task<Thin>,
                           .inputs = Command::Inputs::parameter,
                           .input_parameter = "cloud",
                           .in_jobs = Command::InJobs::makes_points,
                           .summary = "Keep an even subset of a file's points",
                           .example = "bluecap thin scan.ply -n 50000 -o thin.ply"};

}  // namespace bluecap
