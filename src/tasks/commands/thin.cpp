#include "operations/thin.hpp"
#include "base/limits.hpp"
#include "io/points/formats.hpp"
#include "operations/ordering.hpp"
#include "tasks/arrays.hpp"
#include "tasks/check_outputs.hpp"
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
               choice_parameter("finish", "With none, stop after farthest-point sampling, for speed",
                                sampler.finish, finish_names),
               integer_parameter("seed", "S", "Another seed keeps other points", sampler.seed, 0, INT64_MAX),
               progressive_parameter(request_.order),
               coordinates_parameter(request_.coordinates)} +
           checkpoint_parameters() + point_file_parameters(point_files_);
  }

  std::span<const std::string_view> extensions() const override { return point_extensions(Access::copy); }

 private:
  Work resolve_request(const Team& team, const Files& files, Observer& observer) override {
    operations::ThinRequest request = request_;
    if (files.arrays != nullptr) files.arrays->supply(request.read_points);
    const operations::ThinProblem problem = operations::resolve(team, request, observer);
    for (const std::string& output : files.outputs)
      check_point_output(team, files, output, problem.shape, observer, &problem.cloud);
    Shape planned = problem.shape;  // a job may go on to measure one of the classes that are carried
    planned.classes.has_column = problem.cloud.classes.has_column || problem.cloud.read_table;
    return {planned, {}, problem.demand, [=, this](Observer& watcher) {
              return make_and_write(team, files, problem, watcher);
            }};
  }

  Record make_and_write(const Team& team, const Files& files, const operations::ThinProblem& problem,
                        Observer& observer) {
    const operations::ThinResults kept = operations::thin(team, problem, observer, checkpoints());
    const std::int64_t count = kept.ensemble.shape.points;
    std::vector<std::int64_t> indices;
    for (const std::int64_t row : kept.rows) indices.push_back(problem.cloud.record_of(row));
    const PointTable table = table_to_carry(team, problem.cloud, false, files.outputs);
    const PointSource source{problem.cloud, table, kept.rows, true};
    warn_of_left_out(source, {}, files.outputs, observer);
    const auto put_indices = [&](hdf5::Writer& file, Range /*sets*/) {
      file.set_attributes("/", {{"points", count}});
      file.put("/indices", {count}, indices);
    };
    for (const std::string& output : files.outputs) write_results(team, output, kept, put_indices, &source);
    if (files.arrays != nullptr) files.arrays->results.put("/indices", {count}, indices);
    Record figures = figures_of(team, kept);
    extend(figures, {{"outliers", kept.outliers}});
    return figures;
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
