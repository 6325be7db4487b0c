#include "tasks/outputs/check_outputs.hpp"

#include <fmt/format.h>

#include "io/points/point_writer.hpp"

namespace bluecap {
namespace {

void require_no_input(const Files& files, const std::string& output) {
  for (const std::string& input : files.inputs) {
    if (std::error_code absent; std::filesystem::equivalent(input, output, absent))
      throw InputError(fmt::format("{}: the output would replace an input; give it another name", output));
  }
}

}  // namespace

void check_output_name(const Task& task, const std::string& name) {
  check_extension(name, task.extensions());
  if (is_per_set(name) && !task.writes_sets())
    throw InputError(fmt::format("{}: this command writes one file, not one for each {{set}}", name));
}

void check_outputs(const Team& team, const Task& task, const Files& files) {
  team.on_root([&] {
    for (const std::string& output : files.outputs) {
      check_output_name(task, output);
      check_writable(name_for_set(output, 0));
      require_no_input(files, name_for_set(output, 0));
    }
  });
}

void check_set_outputs(const Team& team, const Files& files, const std::string& name, std::int64_t sets) {
  if (!is_per_set(name)) return;
  const bool in_folders = is_per_set(Path(name).parent_path());
  team.on_root([&] {
    for (std::int64_t set = 1; set < sets; ++set) {
      // A new file beside the first needs no trial, but for the length of the last name.
      const Path path = name_for_set(name, set);
      std::error_code absent;
      const bool is_there = exists(symlink_status(path, absent));
      if (in_folders || set + 1 == sets || is_there) check_writable(path);
      if (is_there) require_no_input(files, path);
    }
  });
}

}  // namespace bluecap
