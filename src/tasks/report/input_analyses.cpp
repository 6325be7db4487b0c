#include "tasks/report/input_analyses.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <bluecap/error.hpp>
#include <cmath>
#include <cstdlib>
#include <filesystem>
#include <map>
#include <utility>

#include "base/one_of.hpp"
#include "base/setting.hpp"
#include "geometry/class_column.hpp"
#include "io/output_file.hpp"
#include "io/points/formats.hpp"
#include "io/points/stored_domain.hpp"
#include "io/text/decode.hpp"
#include "operations/figures.hpp"
#include "tasks/commands.hpp"

namespace bluecap {
namespace {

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

bool is_figure(std::string_view name) {
  return std::ranges::count(operations::figure_table(), name, &operations::Figure::name) > 0;
}

/// Returns the value of the option `only` that gives these figures. It is unset if they need both parts.
Value part_for(const std::vector<std::string>& figures) {
  const auto spectral = std::ranges::count_if(figures, [](const std::string& name) {
    return is_one_of(name, {"mean_power", "mean_anisotropy_db", "noise_floor_db", "band_power"});
  });
  if (figures.empty() || (spectral > 0 && spectral < std::ranges::count_if(figures, is_figure))) return {};
  return spectral == 0 ? "spatial" : "spectrum";
}

/// Passes on only the request to stop, where an earlier analysis has given the warnings.
class StopsOnly : public Observer {
 public:
  explicit StopsOnly(Observer& observer) : observer_(observer) {}
  bool stop_requested() override { return observer_.stop_requested(); }

 private:
  Observer& observer_;
};

}  // namespace

struct InputAnalyses::Analysis {
  std::string name;
  std::unique_ptr<Task> task = analyze_command.make();
  Arrays arrays{Team()};
  Work work = {};
};

InputAnalyses::InputAnalyses(Files files, Record reading, operations::PointReader reader,
                             const std::vector<std::string>& plotted)
    : files_(std::move(files)),
      options_(std::move(reading)),
      reader_(std::move(reader)),
      wants_curves_(plotted.empty()),
      wants_measures_(wants_curves_ || std::ranges::any_of(plotted, is_figure)) {
  options_.emplace_back("only", part_for(plotted));
  if (files_.arrays != nullptr) files_.arrays->supply(reader_);
  std::string name = std::filesystem::temp_directory_path() / "bluecap-XXXXXX";
  if (mkdtemp(name.data()) == nullptr)
    throw Error("cannot make a temporary folder like " + name + "; check TMPDIR");
  folder_ = name;
}

InputAnalyses::~InputAnalyses() { remove_tree(folder_); }

double InputAnalyses::resolve(Observer& observer) {
  double most = 0;
  for (const std::string& input : files_.inputs) {
    const std::string name = std::to_string(analyses_.size());
    auto& analysis = analyses_.emplace_back();
    const bool is_array = files_.arrays != nullptr && files_.arrays->points.contains(input);
    if (!is_array) read_file(input, 0, 0);
    if (!is_array && (is_summary(input) || is_analysis(input) || (!wants_measures_ && is_own_file(input))))
      continue;
    const RawPoints* const points = is_array ? &files_.arrays->points.at(input) : nullptr;
    advising([&] { analysis = prepare(name, input, options_, observer, points); });
    most = std::max(most, analysis->work.demand.bytes(1));
  }
  const bool are_ready = std::ranges::all_of(analyses_, [](const auto& analysis) { return !analysis; });
  for (const auto& [name, value] : options_) {
    const bool is_given = name != "only" && value != Value() && value != Value(false);
    operations::warn_unused(observer, {{name, are_ready && is_given}}, "on inputs that are analysed already");
  }
  return most;
}

void InputAnalyses::run(Observer& observer) {
  for (std::size_t index = 0; index < analyses_.size(); ++index) {
    std::unique_ptr<Analysis> analysis = std::move(analyses_[index]);
    const std::string name = std::to_string(index);
    const Path analysed = analysis ? path_of(name) : Path(files_.inputs[index]);
    if (analysis && analysis->work.points.sets > 1 && lookup(options_, "only") == Value("spatial")) {
      advising([&] { analyze_sets(index, observer); });
    } else if (analysis) {
      advising([&] { complete(std::move(analysis), observer); });
    }
    if (wants_curves_) analyze_classes(name, analysed, observer);
  }
}

/// `points`, if given, stand in for the file `input`.
std::unique_ptr<InputAnalyses::Analysis> InputAnalyses::prepare(const std::string& name,
                                                                const std::string& input,
                                                                const Record& options, Observer& observer,
                                                                const RawPoints* points) const {
  auto analysis = std::make_unique<Analysis>();
  analysis->name = name;
  for (const Parameter& parameter : analysis->task->parameters()) {
    if (const Value& value = lookup(options, parameter.name); value != Value()) parameter.set(to_text(value));
  }
  Arrays& arrays = analysis->arrays;
  if (points != nullptr) arrays.points[input] = *points;
  if (files_.arrays != nullptr && lookup(options, "class") == Value()) {
    arrays.mesh = files_.arrays->mesh;
    arrays.geojson = files_.arrays->geojson;
  }
  arrays.keeps_spectrum = files_.arrays != nullptr && wants_curves_;
  analysis->work = analysis->task->resolve(Team(), {{input}, {path_of(name)}, &arrays}, observer);
  return analysis;
}

void InputAnalyses::complete(std::unique_ptr<Analysis> analysis, Observer& observer) const {
  analysis->work.run(observer);
  if (files_.arrays == nullptr) return;
  KeptArrays& all = files_.arrays->results;
  for (auto& [path, array] : analysis->arrays.results.arrays)
    all.arrays[analysis->name + path] = std::move(array);
  for (const auto& [path, record] : analysis->arrays.results.attributes)
    all.attributes[analysis->name + path] = record;
}

/// Measures each set of an input alone, so that a plot can show their spread.
void InputAnalyses::analyze_sets(std::size_t index, Observer& observer) const {
  const RawPoints all = reader_(files_.inputs[index]);
  RawPoints one = all;
  one.sets = 1;
  one.read_table = {};
  one.warnings = {};
  StopsOnly quiet(observer);
  for (std::int64_t set = 0; set < all.sets; ++set) {
    one.read = [&all, first = set * all.points](Range part) {
      return all.read({first + part.first, first + part.last});
    };
    const std::string name = fmt::format("{}-set-{}", index, set);
    complete(prepare(name, files_.inputs[index], options_, quiet, &one), set == 0 ? observer : quiet);
  }
}

/// Measures each class of an analysis as the whole set was measured.
void InputAnalyses::analyze_classes(const std::string& name, const Path& analysis, Observer& observer) const {
  constexpr std::int64_t most_points = 1 << 22;  // more would keep a report waiting on one rank
  if (!is_analysis(analysis) || !is_own_file(analysis) || !hdf5::Reader(analysis).has("points")) return;
  const Record made = hdf5::Reader(analysis).attributes("/");
  const RawPoints raw = open_point_file(analysis);
  const ClassOf class_of = classes_if_any(raw);
  if (!class_of || raw.classes.counts.size() == 1 || lookup(made, "class") != Value()) return;
  if (raw.sets * raw.points > most_points) {
    return observer.warn(fmt::format(
        "the curves of the classes are left out past {} points. Report the result of analyze {} for each",
        most_points, setting("class")));
  }
  std::map<std::int64_t, std::int64_t> counts;
  for (std::int64_t point = 0; point < raw.points; ++point) ++counts[class_of(point)];
  for (const auto& [which, count] : counts) {
    if (count < 2 || counts.size() < 2) continue;
    Record options{{"class", which}};
    // The rings of a mesh are slow to find, and a class needs fewer of them than the whole set.
    if (const auto* const range = std::get_if<std::int64_t>(&lookup(made, "range"));
        range != nullptr && hdf5::Reader(analysis).has("mesh")) {
      const double share = static_cast<double>(count) / static_cast<double>(raw.points);
      options.emplace_back(
          "range", static_cast<std::int64_t>(std::ceil(static_cast<double>(*range) * std::sqrt(share))));
    }
    for (const char* const option : {"only", "basis", "amplitude", "range", "annulus"})
      extend(options, {{option, lookup(made, option)}});
    try {
      StopsOnly quiet(observer);
      complete(prepare(fmt::format("{}-class-{}", name, which), analysis, options, quiet), quiet);
    } catch (const InputError& error) {
      observer.warn(fmt::format("the curves of class {} are left out: {}", which, error.what()));
    }
  }
}

}  // namespace bluecap
