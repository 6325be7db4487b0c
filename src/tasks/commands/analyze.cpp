#include <fmt/format.h>

#include "base/limits.hpp"
#include "density/cell_integrator.hpp"
#include "io/meshes/mesh_file.hpp"
#include "operations/analyze.hpp"
#include "tasks/arrays.hpp"
#include "tasks/image_files.hpp"
#include "tasks/outputs/analysis_files.hpp"
#include "tasks/outputs/check_outputs.hpp"
#include "tasks/point_files.hpp"
#include "tasks/shared_parameters.hpp"

namespace bluecap {
namespace {

constexpr std::array<std::string_view, 3> formats{".h5", ".csv", ".png"};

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
    request_.mesh.read = read_mesh;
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
                   request_.options.cutoff, 0, 1e6),
               file_parameter("mesh", "The surface on which the points lie; an .h5 result brings its own",
                              request_.mesh.name),
               domain_parameter(request_.placement.domain,
                                "By default what the file says; else the torus, or the box under a density "
                                "or in a region"),
               region_parameter(request_.placement.region,
                                "The domain in the points' own units; by default what the file says")} +
           scale_parameters(request_.placement) + density_parameters(request_.density) +
           points_.parameters() + images_.parameters();
  }

  Demand demand(const Shape& input, int ranks) const override {
    Demand need = operations::demand(request_, input, ranks);
    need.bytes += images_.bytes_for(request_.density.picture, 4 + CellIntegrator::bytes_per_cell);
    return need;
  }

  std::span<const std::string_view> extensions() const override { return formats; }

  Record run(const Team& team, const Files& files, Observer& observer) override {
    Files all = files;
    all.inputs.insert(all.inputs.end(), {request_.density.picture.name, request_.mesh.name});
    check_outputs(team, *this, all);
    images_.warn_unless_used(request_.density.picture, observer);
    request_.inputs = files.inputs;
    request_.options.spectrum.keeps_plane = wants_plane(files);
    const operations::Placement& placement = request_.placement;
    if (request_.mesh.name.empty() && !placement.domain && !placement.region && !placement.rescale &&
        !placement.bounds) {
      team.together([&] {
        if (stores_mesh(files.inputs.front())) request_.mesh.name = files.inputs.front();
      });
    }
    if (files.arrays != nullptr) {
      files.arrays->supply(request_.read_points);
      files.arrays->supply(request_.density);
      files.arrays->supply(request_.mesh);
    }
    const operations::Measured measured =
        operations::analyze(team, request_, observer, [&](const Shape& shape) {
          for (const std::string& output : files.outputs) check_format(output, shape);
        });

    Record attributes{{"command", "analyze"}, {"source", Path(files.inputs.front()).filename().string()}};
    extend(attributes, measured.figures);
    extend(attributes, values_of(parameters()));
    for (const std::string& output : files.outputs)
      write_analysis(team, output, request_.options, measured, attributes);
    if (files.arrays != nullptr) keep_analysis(team, *files.arrays, request_.options, measured, attributes);
    return measured.figures;
  }

  void check_format(const std::string& output, const Shape& input) const override {
    const std::string extension = extension_of(output);
    if (extension != ".h5" && request_.options.only == Part::spatial) {
      throw InputError(fmt::format("{}: a {} file shows the spectrum, which {} leaves out; write .h5", output,
                                   extension, setting("only", "spatial")));
    }
    if (extension == ".png" && (!request_.mesh.name.empty() || !Geometry(input.space).is_flat()))
      throw InputError(
          fmt::format("{}: a surface's spectrum has curves, but no picture; write .csv or .h5", output));
    if (extension == ".png" && input.space.dim == 1)
      throw InputError(fmt::format("{}: the picture of a spectrum is 2D only; write .csv or .h5", output));
  }

 private:
  PointFiles points_;
  ImageFiles images_;
  operations::AnalyzeRequest request_;
};

}  // namespace

void inherit_density(Task& analysis, Record made) {
  const Parameters parameters = analysis.parameters();
  const Record own = values_of(parameters);
  if (lookup(made, "mesh") != Value() && lookup(own, "mesh") == Value()) {
    for (const char* const name : {"mesh", "density"}) {
      if (lookup(made, name) != Value() && lookup(own, name) == Value())
        std::ranges::find(parameters, name, &Parameter::name)->set(to_text(lookup(made, name)));
    }
    return;
  }
  if (lookup(own, "density") != Value() || lookup(own, "density-image") != Value()) return;
  // Only pictures of ink have a tone, and only 2D sets have capacities.
  if (lookup(made, "gamma") == Value() || lookup(made, "dim") == Value(std::int64_t{3}) ||
      lookup(made, "domain") == Value("sphere"))
    return;
  if (const std::string region = to_text(lookup(made, "region"));
      !region.empty() && dim_of(parse_region(region)) != 2)
    return;
  extend(made, {{"density-image", lookup(made, "image")}});
  operations::DensityInput names;
  ImageFiles images;
  for (const Parameter& setting : density_parameters(names) + images.parameters()) {
    const Value& value = lookup(made, setting.name);
    if (value != Value()) std::ranges::find(parameters, setting.name, &Parameter::name)->set(to_text(value));
  }
}

std::unique_ptr<Task> make_analyze() { return std::make_unique<Analyze>(); }

}  // namespace bluecap
