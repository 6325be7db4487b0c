#include <fmt/format.h>

#include "io/hdf5/reader.hpp"
#include "io/output_file.hpp"
#include "io/scratch_folder.hpp"
#include "io/text/decode.hpp"
#include "tasks/commands.hpp"
#include "tasks/outputs/check_outputs.hpp"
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

/// Runs a step of the analysis of an input, with advice on how to get round its refusal.
void advising(const std::function<void()>& step) try { step(); } catch (const InputError& error) {
  throw InputError(
      fmt::format("{}. (For other options, run analyze first, and report its .h5)", error.what()));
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

  Work resolve(const Team& team, const Files& files, Observer& observer) override {
    checked_outputs(team, *this, files);
    team.on_root([&] { choose_inputs(files, observer); });
    double most = 0;
    for (const Work& analysis : analyses_) most = std::max(most, analysis.demand.bytes(1));
    const auto run = [=, this](Observer& watcher) -> Record {
      team.on_root([&] { draw(files, watcher); });
      return {{"inputs", std::ssize(files.inputs)}};
    };
    return {{},
            values_of(parameters()),
            {[most](int) { return most; }, 0, "the analysis", "run analyze first"},
            run};
  }

 private:
  /// Those that it passes on to an analysis.
  Parameters reading_parameters() {
    return domain_parameters(domain_.placement, "Of points that are not analysed yet") +
           Parameters{region_parameter(domain_.placement.region, "The domain in their own units")} +
           model_parameters(domain_) + scale_parameters(domain_.placement) +
           point_file_parameters(point_files_);
  }

  /// Resolves an analysis for each input that is none yet.
  void choose_inputs(const Files& files, Observer& observer) {
    const Record reading = values_of(reading_parameters());
    scratch_.emplace();
    for (const Path input : files.inputs) {
      read_file(input, 0, 0);
      const bool is_ready = !figures_.empty() || is_summary(input) || is_analysis(input);
      shown_.push_back(is_ready ? input : scratch_->path() / fmt::format("{}.h5", shown_.size()));
      if (is_ready) continue;
      Task& analysis = *tasks_.emplace_back(analyze_command.make());
      for (const Parameter& parameter : analysis.parameters()) {
        if (const Value& value = lookup(reading, parameter.name); value != Value())
          parameter.set(to_text(value));
      }
      advising([&] { analyses_.push_back(analysis.resolve(Team(), {{input}, {shown_.back()}}, observer)); });
    }
    for (const auto& [name, value] : reading)
      operations::warn_unused(observer,
                              {{name, analyses_.empty() && value != Value() && value != Value(false)}},
                              "on inputs that are analysed already");
  }

  void draw(const Files& files, Observer& observer) {
    const ScratchFolder& scratch = *scratch_;
    for (Work& analysis : analyses_) advising([&] { std::exchange(analysis, {}).run(observer); });
    std::vector<std::string> arguments;
    if (!figures_.empty()) arguments.push_back("--figures=" + figures_);
    for (const Path& input : shown_) arguments.push_back("--input=" + input.string());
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
  operations::DomainRequest domain_;
  PointFileOptions point_files_;

  // The root's.
  std::optional<ScratchFolder> scratch_;
  std::vector<Path> shown_;
  std::vector<std::unique_ptr<Task>> tasks_;
  std::vector<Work> analyses_;
};

}  // namespace

const Command report_command{.name = "report",
                             .make = make_task<Report>,
                             .inputs = Command::Inputs::many,
                             .summary = "Draw a sheet with one row for each input, or plot a sweep's figures",
                             .example = "bluecap report ccvt.h5 lloyd.h5 -o report.pdf"};

}  // namespace bluecap
