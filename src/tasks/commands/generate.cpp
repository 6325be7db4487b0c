#include <fmt/ranges.h>

#include "base/limits.hpp"
#include "base/text.hpp"
#include "geometry/class_column.hpp"
#include "operations/generate.hpp"
#include "tasks/check_outputs.hpp"
#include "tasks/sampling_task.hpp"
#include "tasks/shared_parameters.hpp"

namespace bluecap {
namespace {

/// The new points would have nothing in the kept points' other columns, so no output has those.
void warn_of_columns(const Team& team, const operations::GenerateRequest& request, Observer& observer) {
  team.on_root([&] {
    const RawPoints kept = request.read_points(request.keep);
    if (!kept.read || kept.read_domain || kept.has_only_coordinates || !kept.read_table)
      return;  // a mesh's columns are made again
    std::vector<std::string> names;
    const PointTable table = kept.read_table(kept);
    const bool has_classes =
        classes_if_any(kept, &table) != nullptr;  // they stay, or have a warning of their own
    for (const PointTable::Column& column : table.columns) {
      if (!column.is_coordinate() && (!has_classes || &column != class_column(table)))
        names.push_back(fmt::format("'{}'", excerpt(column.name)));
    }
    if (!names.empty())
      observer.warn(
          fmt::format("{}: the outputs leave out {}. The kept points come first, in their order, so those "
                      "can be joined to them",
                      kept.name, fmt::join(names, ", ")));
  });
}

Parameter classes_parameter(std::vector<std::int64_t>& counts) {
  const auto set = [&counts](std::string_view text) {
    counts.clear();
    for (const std::string& part : split_list(text)) counts.push_back(parse_integer(part, 1, limits::points));
  };
  return {.name = "classes",
          .placeholder = "N1,N2,...",
          .help = "So many points of each class, in that order. Each class is even, and so are all together",
          .set = set,
          .get = [&counts] { return list_as_value(counts); },
          .is_list = true};
}

Parameter distance_parameter(operations::GenerateRequest& request) {
  const auto set = [&request](std::string_view text) {
    std::vector<double> distances;
    for (const std::string& part : split_list(text)) distances.push_back(parse_real(part, 0, 1e150));
    request.sampler.min_distance = distances.size() == 1 ? std::optional(distances.front()) : std::nullopt;
    request.class_distances = distances.size() > 1 ? distances : std::vector<double>();
  };
  const auto get = [&request] {
    return request.sampler.min_distance ? Value(*request.sampler.min_distance)
                                        : list_as_value(request.class_distances);
  };
  return {
      .name = "min-distance",
      .placeholder = "D[,D...]",
      .help =
          "The same in the domain's units; without -n it chooses the count. A list has one for each class",
      .set = set,
      .get = get,
      .is_list = true};
}

class Generate : public SamplingTask {
 public:
  Generate() : SamplingTask(generate_command) {
    read_from_files(request_, layer_);
    request_.read_points = [this](const std::string& name) {
      if (name != request_.init || std::filesystem::exists(name) || Path(name).has_extension())
        return open_point_file(name, point_files_);
      throw InputError(fmt::format("{}: '{}' is neither a file nor one of {}", setting("init"), name,
                                   fmt::join(method_names(), ", ")));
    };
  }

  Parameters parameters() override {
    Parameter init = file_parameter(
        "init", "Optimise the points of a file, or of another method, and keep their order", request_.init);
    init.placeholder = "FILE|METHOD";
    init.keywords = method_names();
    Parameters density = density_parameters(request_.density);
    density.front().help += ". A list has one for each class";
    return sampler_parameters(request_.sampler) + checkpoint_parameters() +
           Parameters{shown_as("ccvt", choice_parameter("method",
                                                        "ccvt is capacity-constrained, kernel is the "
                                                        "quietest under any density, stealthy has no low "
                                                        "frequencies, a glass feels no gravity, and the "
                                                        "others are baselines. Classes choose kernel",
                                                        method_, method_names())),
                      classes_parameter(request_.classes)} +
           domain_parameters(request_.placement, "The torus, or the box if there is a density or a region") +
           Parameters{region_parameter(request_.placement.region,
                                       "The domain in your own units, in which the points come back")} +
           model_parameters(request_) +
           Parameters{
               choice_parameter("place",
                                "Where each point stands in its cell; random gives an unbiased sample",
                                request_.sampler.place, place_names),
               shown_as(
                   std::int64_t{2},
                   integer_parameter("dim", "1|2|3",
                                     "Of the box or torus; 1 is for some baselines only, and a glass has 3",
                                     request_.dim, 1, 3)),
               gas_parameter(request_.gas),
               mass_parameter(request_.masses),
               sph_parameter("The SPH kernel of the gas; by default cubic:48", request_.sampler.sph),
               shown_as(std::int64_t{1}, integer_parameter("sets", "K", "The number of independent sets",
                                                           request_.sets, 1, limits::sets)),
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
               distance_parameter(request_)} +
           Parameters{face_weights_parameter(request_.density)} + scale_parameters(request_.placement) +
           density + point_file_parameters(point_files_) + Parameters{layer_parameter(layer_)};
  }

  std::span<const std::string_view> extensions() const override { return point_extensions(Access::write); }

 private:
  Work resolve_request(const Team& team, const Files& files, Observer& observer) override {
    operations::GenerateRequest request = request_;
    request.sampler.method = method_.value_or(request.classes.empty() ? Method::ccvt : Method::kernel);
    if (files.arrays != nullptr) {
      files.arrays->supply(request.read_points);
      files.arrays->supply(request);
    }
    const bool reads_points = request.starts_from_points() || !request.keep.empty();
    operations::warn_unused(observer,
                            {{"columns", !reads_points && !point_files_.columns.empty()},
                             {"dataset", !reads_points && !point_files_.dataset.empty()}},
                            "without a file for " + setting("init"));
    operations::warn_unused(observer, {{"layer", !layer_.empty() && request.density.picture.name.empty()}},
                            "without a picture");
    const operations::GenerateProblem problem = operations::resolve(team, request, observer);
    for (const std::string& output : files.outputs)
      check_point_output(team, files, output, problem.shape, observer);
    if (!request.masses.empty()) warn_of_masses(files, problem.shape, observer);
    if (!request.keep.empty() && !files.outputs.empty()) warn_of_columns(team, request, observer);

    const auto run = [=, this](Observer& watcher) {
      const operations::Results results = operations::generate(team, problem, watcher, checkpoints());
      for (const std::string& output : files.outputs) write_results(team, output, results);
      if (files.arrays != nullptr) files.arrays->results.put_points(results.ensemble);
      return figures_of(team, results);
    };
    return {problem.shape, problem.choices, problem.demand, run};
  }

  std::optional<Method> method_;
  PointFileOptions point_files_;
  std::string layer_;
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
