#include <fmt/format.h>

#include "base/limits.hpp"
#include "io/points/stored_domain.hpp"
#include "operations/analyze.hpp"
#include "tasks/arrays.hpp"
#include "tasks/commands.hpp"
#include "tasks/outputs/analysis_files.hpp"
#include "tasks/outputs/check_outputs.hpp"
#include "tasks/shared_parameters.hpp"

namespace bluecap {
namespace {

constexpr std::array<std::string_view, 3> analyze_formats{".h5", ".csv", ".png"};

bool wants_plane(const Files& files) {
  return (files.arrays != nullptr && files.arrays->keeps_spectrum) ||
         std::ranges::any_of(files.outputs,
                             [](const std::string& output) { return extension_of(output) != ".csv"; });
}

Parameters measuring_parameters(AnalysisOptions& options) {
  SpectrumOptions& spectrum = options.spectrum;
  return {choice_parameter("only", "Measure one part alone", options.only, part_names),
          choice_parameter("basis", "With the real basis, white noise has twice the anisotropy",
                           spectrum.basis, basis_names),
          choice_parameter("transform", "Both give the continuous transform; auto picks the faster",
                           spectrum.transform, transform_names),
          flag_parameter("amplitude", "The amplitude spectrum, for deterministic sets, in place of the power",
                         spectrum.amplitude),
          integer_parameter("range", "N",
                            "Frequencies from -N to N; by default 4/d_max, up to a power of two. On a "
                            "surface, the last ring",
                            spectrum.range, 1, limits::frequency_range),
          real_parameter("annulus", "WIDTH", "In frequency samples; by default 1, or 64 for a 1D set",
                         spectrum.annulus, 0.1, 1e6),
          real_parameter(
              "cutoff", "F",
              "Adds band_power, the mean up to F over the mean spacing; a stealthy file brings its own",
              options.cutoff, 0, 1e6)};
}

void check_format(const std::string& output, const operations::AnalyzeProblem& problem, bool only_spatial) {
  const std::string extension = extension_of(output);
  if (extension != ".h5" && only_spatial) {
    throw InputError(fmt::format("{}: a {} file shows the spectrum, which {} leaves out; write .h5", output,
                                 extension, setting("only", "spatial")));
  }
  if (extension != ".h5" && !problem.has_spectrum)
    throw InputError(output + ": there is no spectrum to write; write .h5 for the other figures");
  if (extension == ".png" && !problem.has_fourier_spectrum)
    throw InputError(
        fmt::format("{}: a surface's spectrum has curves, but no picture; write .csv or .h5", output));
  if (extension == ".png" && problem.shape.space.dim == 1)
    throw InputError(fmt::format("{}: the picture of a spectrum is 2D only; write .csv or .h5", output));
}

/// Before release 1.3, a file only named the picture or the weights of its density. They serve if they are
/// still there.
void take_named_density(const std::string& input, operations::DomainRequest& request, std::string& layer,
                        Observer& observer) {
  const operations::Placement& placement = request.placement;
  if (!request.density.forms().empty() || placement.changes_units() || placement.region ||
      !is_own_file(input) || hdf5::Reader(input).has("density"))
    return;
  Record made = hdf5::Reader(input).attributes("/");
  if (lookup(made, "command") == Value("stipple"))
    made.insert(made.begin(), {"density-image", lookup(made, "image")});
  const std::string named = to_text(lookup(made, "density-image")) + to_text(lookup(made, "face-weights"));
  if (std::error_code absent; !std::filesystem::exists(named, absent)) return;
  for (const Parameter& one :
       density_parameters(request.density) +
           Parameters{face_weights_parameter(request.density), layer_parameter(layer)}) {
    if (lookup(made, one.name) != Value()) one.set(to_text(lookup(made, one.name)));
  }
  observer.warn(
      fmt::format("{}: it does not hold its density, so that is read from {}, which it names", input, named));
}

class Analyze : public Task {
 public:
  Analyze() {
    request_.read_points = point_reader(point_files_);
    read_from_files(request_, layer_);
  }

  Parameters parameters() override {
    return measuring_parameters(request_.options) + model_parameters(request_) +
           domain_parameters(
               request_.placement,
               "By default what the file says; else the torus, or the box under a density or in a region") +
           Parameters{region_parameter(request_.placement.region,
                                       "The domain in the points' own units; by default what the file says"),
                      face_weights_parameter(request_.density)} +
           scale_parameters(request_.placement) + density_parameters(request_.density) +
           point_file_parameters(point_files_) + Parameters{layer_parameter(layer_)};
  }

  std::span<const std::string_view> extensions() const override { return analyze_formats; }

  Work resolve(const Team& team, const Files& files, Observer& observer) override {
    checked_outputs(team, *this, files);
    operations::warn_unused(observer, {{"layer", !layer_.empty() && request_.density.picture.name.empty()}},
                            "without a picture");
    operations::AnalyzeRequest request = request_;
    request.inputs = files.inputs;
    request.options.spectrum.keeps_plane = wants_plane(files);
    if (files.arrays != nullptr) {
      files.arrays->supply(request.read_points);
      files.arrays->supply(request);
    }
    if (files.arrays == nullptr || files.arrays->points.empty())
      team.together([&] { take_named_density(files.inputs.front(), request, layer_, observer); });
    const operations::AnalyzeProblem problem = operations::resolve(team, request, observer);
    for (const std::string& output : files.outputs)
      check_format(output, problem, request.options.only == Part::spatial);

    const auto run = [=, this](Observer& watcher) {
      const operations::Measured measured = operations::analyze(team, problem, watcher);
      Record attributes{{"command", "analyze"}, {"source", Path(files.inputs.front()).filename().string()}};
      extend(attributes, measured.figures);
      extend(attributes, settings(problem, measured.options));
      for (const std::string& output : files.outputs)
        write_analysis(team, output, problem, measured, attributes);
      if (files.arrays != nullptr) keep_analysis(team, *files.arrays, problem, measured, attributes);
      return measured.figures;
    };
    return {problem.shape, settings(problem, problem.options), problem.demand, run};
  }

 private:
  Record settings(const operations::AnalyzeProblem& problem, AnalysisOptions options) {
    Record choices = values_of(measuring_parameters(options));
    extend(choices, problem.choices);
    return values_of(parameters(), choices);
  }

  PointFileOptions point_files_;
  std::string layer_;
  operations::AnalyzeRequest request_;
};

}  // namespace

const Command analyze_command{
    .name = "analyze",
    .make = make_task<Analyze>,
    .inputs = Command::Inputs::many,
    .prints_figures = true,
    .in_jobs = Command::InJobs::measures_points,
    .needs_output = false,
    .summary = "Measure point sets; all sets of all files form one ensemble",
    .outputs = ".h5 for everything, .csv for the radial curves, .png for the spectrum",
    .example = "bluecap analyze blue.h5 -o analysis.h5 -o spectrum.png"};

}  // namespace bluecap
