#include <fcntl.h>
#include <fmt/format.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <bluecap/error.hpp>
#include <cmath>
#include <cstdlib>
#include <filesystem>
#include <map>
#include <sstream>
#include <string>
#include <vector>

#include "geometry/class_column.hpp"
#include "io/output_file.hpp"
#include "io/points/formats.hpp"
#include "io/points/stored_domain.hpp"
#include "io/text/decode.hpp"
#include "tasks/check_outputs.hpp"
#include "tasks/commands.hpp"
#include "tasks/shared_parameters.hpp"

namespace bluecap {
namespace {

struct Outcome {
  int status = -1;
  std::string messages;
};

/// No shell sees the arguments.
Outcome spawn(std::vector<std::string> command) {
  std::vector<char*> words;
  words.reserve(command.size() + 1);
  for (std::string& word : command) words.push_back(word.data());
  words.push_back(nullptr);
  std::array<int, 2> ends{};
  if (pipe2(ends.data(), O_CLOEXEC) != 0) throw Error("cannot start Python: no more files can be opened");
  posix_spawn_file_actions_t actions{};
  posix_spawn_file_actions_init(&actions);
  for (const int stream : {STDOUT_FILENO, STDERR_FILENO})
    posix_spawn_file_actions_adddup2(&actions, ends[1], stream);
  pid_t child = 0;
  const bool started = posix_spawnp(&child, words.front(), &actions, nullptr, words.data(), environ) == 0;
  posix_spawn_file_actions_destroy(&actions);
  close(ends[1]);

  Outcome outcome;
  std::array<char, 4096> buffer{};
  for (ssize_t count = 0; (count = read(ends[0], buffer.data(), buffer.size())) > 0;)
    outcome.messages.append(buffer.data(), count);
  close(ends[0]);
  if (int status = 0; started && waitpid(child, &status, 0) == child && WIFEXITED(status))
    outcome.status = WEXITSTATUS(status);
  outcome.messages.erase(outcome.messages.find_last_not_of('\n') + 1);
  return outcome;
}

std::string find_python() {
  std::vector<std::string> candidates;
  const char* const chosen = std::getenv("BLUECAP_PYTHON");
  if (chosen != nullptr) {
    candidates = {chosen};
  } else {
    const char* const path = std::getenv("PATH");
    std::istringstream folders(std::string(path != nullptr ? path : "") + ":/usr/bin");
    for (std::string folder; std::getline(folders, folder, ':');) {
      if (!folder.empty()) candidates.push_back(folder + "/python3");
    }
  }
  for (const std::string& python : candidates) {
    if (spawn({python, "-c", "import sys; del sys.path[0]; import h5py, matplotlib"}).status == 0)
      return python;
  }
  if (chosen != nullptr) {
    throw Error(
        fmt::format("drawing needs matplotlib and h5py, which {0} cannot import. Run {0} -m pip install "
                    "matplotlib h5py, or set BLUECAP_PYTHON to a Python that has them",
                    chosen));
  }
  throw Error(
      "no Python with matplotlib and h5py was found. Install python3-matplotlib and python3-h5py, or set "
      "BLUECAP_PYTHON to a Python that has them");
}

/// In a wheel, the package's own folder is the program's prefix.
std::filesystem::path find_package() {
  auto prefix = std::filesystem::read_symlink("/proc/self/exe").parent_path().parent_path();
  if (exists(prefix / "_drawing")) return prefix;
  const auto home = prefix / "share/bluecap/python";
  if (!exists(home))
    throw Error(fmt::format("the Python package is missing from {}; install bluecap again", home.string()));
  return home / "bluecap";
}

/// Runs a module of the Python package that is installed beside the program. It uses $BLUECAP_PYTHON, or else
/// the first python3 that has matplotlib and h5py. What the module says when it fails becomes the message: of
/// an InputError if its status is 2, or else of an Error.
void run_python_module(const std::string& module, const std::vector<std::string>& arguments) {
  const std::filesystem::path package = find_package();
  // The package is loaded by its path, so that nothing beside it is imported, and no file of the user's.
  constexpr const char* start =
      "import sys; del sys.path[0]; import runpy, importlib.util as util; "
      "spec = util.spec_from_file_location('bluecap', sys.argv.pop(1)); "
      "sys.modules['bluecap'] = package = util.module_from_spec(spec); spec.loader.exec_module(package); "
      "runpy.run_module(sys.argv.pop(1), run_name='__main__')";
  std::vector<std::string> command{find_python(), "-B", "-c", start, package / "__init__.py", module};
  command.insert(command.end(), arguments.begin(), arguments.end());
  const Outcome outcome = spawn(std::move(command));
  if (outcome.status == 2) throw InputError(outcome.messages);
  if (outcome.status != 0) throw Error(fmt::format("the drawing failed: {}", outcome.messages));
}

/// A private temporary folder, removed with its content.
class ScratchFolder {
 public:
  ScratchFolder() {
    std::string name = std::filesystem::temp_directory_path() / "bluecap-XXXXXX";
    if (mkdtemp(name.data()) == nullptr)
      throw Error("cannot make a temporary folder like " + name + "; check TMPDIR");
    path_ = name;
  }
  ScratchFolder(const ScratchFolder&) = delete;
  ScratchFolder& operator=(const ScratchFolder&) = delete;
  ~ScratchFolder() { remove_tree(path_); }

  const Path& path() const { return path_; }

 private:
  Path path_;
};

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

std::unique_ptr<Task> analysis_with(const Record& options) {
  std::unique_ptr<Task> analysis = analyze_command.make();
  for (const Parameter& parameter : analysis->parameters()) {
    if (const Value& value = lookup(options, parameter.name); value != Value()) parameter.set(to_text(value));
  }
  return analysis;
}

/// Passes on only the request to stop, as the whole set's analysis has given the warnings.
class StopsOnly : public Observer {
 public:
  explicit StopsOnly(Observer& observer) : observer_(observer) {}
  bool stop_requested() override { return observer_.stop_requested(); }

 private:
  Observer& observer_;
};

/// Measures each class of an analysis as the whole set was measured, into the files `stem`K.h5.
void analyze_classes(const Path& analysis, const std::string& stem, Observer& observer) {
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
    for (const char* const name : {"only", "basis", "amplitude", "range", "annulus"})
      extend(options, {{name, lookup(made, name)}});
    const auto task = analysis_with(options);
    try {
      StopsOnly quiet(observer);
      task->run(Team(), {{analysis}, {fmt::format("{}{}.h5", stem, which)}}, quiet);
    } catch (const InputError& error) {
      observer.warn(fmt::format("the curves of class {} are left out: {}", which, error.what()));
    }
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
      Task& analysis = *tasks_.emplace_back(analysis_with(reading));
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
    for (std::size_t i = 0; i < shown_.size() && figures_.empty(); ++i)
      analyze_classes(shown_[i], scratch.path() / fmt::format("{}-class-", i), observer);
    std::vector<std::string> arguments{"--classes=" + scratch.path().string()};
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
