#pragma once

#include "io/input_file.hpp"
#include "tasks/task.hpp"

namespace bluecap {

/// A key of a job file, with its value as the command line would give it.
struct Setting {
  std::size_t step;  ///< In Job::steps.
  std::string key;
  std::string text;     ///< A path is from the working directory.
  std::string written;  ///< As it stands in the file.
};

struct Step {
  std::string command;
  std::unique_ptr<Task> (*make)();
  std::vector<std::string> outputs;  ///< More files for each run, named after the run's own name.
};

/// A list under [sweep].
struct Axis {
  std::string name;
  std::vector<Setting> values;
};

/// A job file, with every key and value checked.
struct Job {
  Path output;
  std::optional<std::int64_t> threads;
  std::optional<double> time_limit;
  std::vector<Step> steps;  ///< The one that makes the points, and then those that measure them.
  std::vector<Setting> settings;
  std::vector<Axis> axes;

  std::int64_t runs() const;
};

/// Reads a job from the bytes of the file `path`. Throws an InputError that names the line.
Job parse_job(std::string bytes, const Path& path);

}  // namespace bluecap
