#include <fmt/format.h>

#include "io/hdf5/reader.hpp"
#include "io/meshes/mesh_file.hpp"
#include "io/output_file.hpp"
#include "io/scratch_folder.hpp"
#include "io/shape_file.hpp"
#include "io/text/decode.hpp"
#include "operations/unused.hpp"
#include "tasks/commands.hpp"
#include "tasks/inherit.hpp"
#include "tasks/outputs/check_outputs.hpp"
#include "tasks/point_files.hpp"
#include "tasks/python.hpp"
#include "tasks/shared_parameters.hpp"

namespace bluecap {
namespace {

constexpr std::array<std::string_view, 3> report_formats{".pdf", ".png", ".svg"};

bool is_summary(const Path& path) {
  if (extension_of(path) != ".csv") return false;
  const std::string start = decode_text(read_file(path, 0, 64), path);
  return start.find("file") != std::string::npos && start.find("status") != std::string::npos;
}

bool is_analysis(const Path& path) {
  if (extension_of(path) != ".h5") return false;
  const hdf5::Reader file(path);
  return file.has("radial") || (file.has("zoneplate") && !file.has("points")) ||
         lookup(file.attributes("/"), "mean_distance") != Value();
}

/// Under the density that made the points, if the file names one that is still there.
void analyze(const Path& input, const Path& output, const Record& reading, Observer& observer) {
  const std::unique_ptr<Task> analysis = analyze_command.make();
  for (const Parameter& parameter : analysis->parameters()) {
    if (const Value& value = lookup(reading, parameter.name); value != Value()) parameter.set(to_text(value));
  }
  if (extension_of(input) == ".h5") {
    Record made = hdf5::Reader(input).attributes("/");
    const Path image = to_text(lookup(made, "image")) + to_text(lookup(made, "density-image")) +
                       to_text(lookup(made, "face-weights"));
    // The model's own file may have moved.
    if (stores_mesh(input)) made.insert(made.begin(), {"mesh", input.string()});
    if (stores_shape(input)) made.insert(made.begin(), {"inside", input.string()});
    if (image.empty() || exists(image)) inherit_density(*analysis, made);
  }
  try {
    analysis->run(Team(), {{input}, {output}}, observer);
  } catch (const InputError& error) {
    throw InputError(
        fmt::format("{}. (For other options, run analyze first, and report its .h5)", error.what()));
  }
}

class Report : public Task {
 public:
  Parameters parameters() override {
    return Parameters{text_parameter("figure", "NAME,...",
                                     "Plot these figures, such as alpha, against a sweep's parameters",
                                     figures_)} +
           reading_parameters();
  }

  std::span<const std::string_view> extensions() const override { return report_formats; }

  Record run(const Team& team, const Files& files, Observer& observer) override {
    check_outputs(team, *this, files);
    team.on_root([&] { draw(files, observer); });
    return {{"inputs", std::ssize(files.inputs)}};
  }

 private:
  /// Those that it passes on to an analysis.
  Parameters reading_parameters() {
    return Parameters{domain_parameter(placement_.domain, "Of points that are not analysed yet"),
                      region_parameter(placement_.region, "The domain in their own units")} +
           model_parameters(model_) + scale_parameters(placement_) + points_.parameters();
  }

  void draw(const Files& files, Observer& observer) {
    const Record reading = values_of(reading_parameters());
    bool analysed = false;
    const ScratchFolder scratch;
    std::vector<std::string> arguments;
    if (!figures_.empty()) arguments.push_back("--figures=" + figures_);
    for (const Path input : files.inputs) {
      Path shown = input;
      if (!figures_.empty() || is_summary(input)) {
        read_file(input, 0, 0);
      } else if (!is_analysis(input)) {
        shown = scratch.path() / fmt::format("{}.h5", arguments.size());
        analyze(input, shown, reading, observer);
        analysed = true;
      }
      arguments.push_back("--input=" + shown.string());
    }
    for (const auto& [name, value] : reading)
      operations::warn_unused(observer, {{name, !analysed && value != Value() && value != Value(false)}},
                              "on inputs that are analysed already");
    for (std::size_t i = 0; i < files.outputs.size(); ++i)
      arguments.push_back("--output=" + drawn(scratch, files, i).string());
    observer.progress(0, "drawing");
    run_python_module("bluecap._drawing.report", arguments);
    for (std::size_t i = 0; i < files.outputs.size(); ++i)
      write_file(files.outputs[i], read_file(drawn(scratch, files, i)));
  }

  static Path drawn(const ScratchFolder& scratch, const Files& files, std::size_t output) {
    return scratch.path() / fmt::format("{}{}", output, extension_of(files.outputs[output]));
  }

  std::string figures_;
  operations::ModelRequest model_;
  operations::Placement placement_;
  PointFiles points_;
};

}  // namespace

const Command report_command{.name = "report",
                             .make = make_task<Report>,
                             .inputs = Command::Inputs::many,
                             .summary = "Draw a sheet with one row for each input, or plot a sweep's figures",
                             .example = "bluecap report ccvt.h5 lloyd.h5 -o report.pdf"};

}  // namespace bluecap
