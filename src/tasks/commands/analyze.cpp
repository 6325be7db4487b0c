#include <fmt/format.h>

#include "base/limits.hpp"
#include "density/cell_integrator.hpp"
#include "io/hdf5/reader.hpp"
#include "io/meshes/mesh_file.hpp"
#include "io/shape_file.hpp"
#include "operations/analyze.hpp"
#include "tasks/arrays.hpp"
#include "tasks/commands.hpp"
#include "tasks/image_files.hpp"
#include "tasks/outputs/analysis_files.hpp"
#include "tasks/outputs/check_outputs.hpp"
#include "tasks/point_files.hpp"
#include "tasks/shared_parameters.hpp"

namespace bluecap {
namespace {

constexpr std::array<std::string_view, 3> analyze_formats{".h5", ".csv", ".png"};

bool wants_plane(const Files& files) {
  return (files.arrays != nullptr && files.arrays->keeps_spectrum) ||
         std::ranges::any_of(files.outputs,
                             [](const std::string& output) { return extension_of(output) != ".csv"; });
}

class Analyze : public Task {
 public:
  Analyze() {
    request_.read_points = points_.reader();
    request_.density.picture = images_.input();
    read_models_from_files(request_, request_.density);
  }

  Parameters parameters() override {
    SpectrumOptions& spectrum = request_.options.spectrum;
    return Parameters{
               choice_parameter("only", "Measure one part alone", request_.options.only, part_names),
               choice_parameter("basis", "With the real basis, white noise has twice the anisotropy",
                                spectrum.basis, basis_names),
               choice_parameter("transform", "Both give the continuous transform; auto picks the faster",
                                spectrum.transform, transform_names),
               flag_parameter("amplitude",
                              "The amplitude spectrum, for deterministic sets, in place of the power",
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
                   request_.options.cutoff, 0, 1e6)} +
           model_parameters(request_) +
           Parameters{
               domain_parameter(request_.placement.domain,
                                "By default what the file says; else the torus, or the box under a density "
                                "or in a region"),
               region_parameter(request_.placement.region,
                                "The domain in the points' own units; by default what the file says"),
               face_weights_parameter(request_.density)} +
           scale_parameters(request_.placement) + density_parameters(request_.density) +
           points_.parameters() + images_.parameters();
  }

  Demand demand(const Shape& input, int ranks) const override {
    Demand need = operations::demand(request_, input, ranks);
    need.bytes += images_.bytes_for(request_.density.picture, 4 + CellIntegrator::bytes_per_cell);
    return need;
  }

  std::span<const std::string_view> extensions() const override { return analyze_formats; }

  Record run(const Team& team, const Files& files, Observer& observer) override {
    Files all = files;
    all.inputs.insert(all.inputs.end(), {request_.density.picture.name, request_.mesh.name,
                                         request_.inside.name, request_.density.face_weights});
    check_outputs(team, *this, all);
    images_.warn_unless_used(request_.density.picture, observer);
    request_.inputs = files.inputs;
    request_.options.spectrum.keeps_plane = wants_plane(files);
    const operations::Placement& placement = request_.placement;
    if (!request_.has_model() && !placement.domain && !placement.region && !placement.rescale &&
        !placement.bounds) {
      team.together([&] { take_stored_model(files.inputs.front()); });
    }
    if (files.arrays != nullptr) {
      files.arrays->supply(request_.read_points);
      files.arrays->supply(request_.density);
      files.arrays->supply(request_);
    }
    const operations::AnalyzeProblem problem = operations::resolve(team, request_, observer);
    for (const std::string& output : files.outputs) check_format(output, problem.inputs->shape());
    const operations::Measured measured = operations::analyze(team, problem, observer);
    request_ = problem.request;  // results state the choices that were made
    request_.options = measured.options;

    Record attributes{{"command", "analyze"}, {"source", Path(files.inputs.front()).filename().string()}};
    extend(attributes, measured.figures);
    extend(attributes, values_of(parameters()));
    for (const std::string& output : files.outputs)
      write_analysis(team, output, problem, measured, attributes);
    if (files.arrays != nullptr) keep_analysis(team, *files.arrays, problem, measured, attributes);
    return measured.figures;
  }

  void check_format(const std::string& output, const Shape& input) const override {
    const std::string extension = extension_of(output);
    if (extension != ".h5" && request_.options.only == Part::spatial) {
      throw InputError(fmt::format("{}: a {} file shows the spectrum, which {} leaves out; write .h5", output,
                                   extension, setting("only", "spatial")));
    }
    if (extension == ".png" && !request_.has_fourier_spectrum(input))
      throw InputError(
          fmt::format("{}: a surface's spectrum has curves, but no picture; write .csv or .h5", output));
    if (extension == ".png" && input.space.dim == 1)
      throw InputError(fmt::format("{}: the picture of a spectrum is 2D only; write .csv or .h5", output));
  }

 private:
  void take_stored_model(const std::string& input) {
    if (stores_shape(input)) request_.inside.name = input;
    if (!stores_mesh(input)) return;
    request_.mesh.name = input;
    request_.outer = request_.outer || lookup(hdf5::Reader(input).attributes("/"), "outer") == Value(true);
  }

  PointFiles points_;
  ImageFiles images_;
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
