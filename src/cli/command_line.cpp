#include "command_line.hpp"

#include <fmt/ranges.h>

#include <CLI/CLI.hpp>

#include "base/limits.hpp"
#include "base/setting.hpp"
#include "io/hdf5/writer.hpp"
#include "tasks/preview.hpp"
#include "tasks/time_limit.hpp"

namespace bluecap {
namespace {

/// An option that is repeated has its last value. But with classes, the values of a list option are joined.
std::string value_of_repeated(const CLI::App& app, const Parameter& parameter,
                              const std::vector<std::string>& texts, std::vector<std::string>& warnings) {
  const auto is_given = [&app](const std::string& name) {
    const CLI::Option* const option = app.get_option_no_throw(name);
    return option != nullptr && !option->empty();
  };
  const std::string& name = parameter.name;
  const bool has_classes = is_given("--classes") || is_given("--class") || is_given("--inks");
  if (has_classes && parameter.is_list) return fmt::to_string(fmt::join(texts, ","));
  if (has_classes && (name.starts_with("density-") || name == "face-weights" || name == "alpha"))
    throw InputError(
        fmt::format("--{} is given more than once, but it is the same for all classes. --density and "
                    "--min-distance may be given for each",
                    name));
  if (parameter.is_list || name == "class")
    warnings.push_back(fmt::format("--{} is given more than once, and only its last value counts", name));
  return texts.back();
}

void add_option(CLI::App& app, Request& request, const Parameter& parameter) {
  const std::string name = "--" + parameter.name;
  const auto set = [name, set = parameter.set](const std::string& text) {
    try {
      set(text);
    } catch (const InputError& error) {
      throw InputError(fmt::format("{}: {}", name == "--points" ? "-n, --points" : name, error.what()));
    }
  };
  if (parameter.kind == Parameter::Kind::flag) {
    app.add_flag_callback(
        name, [set] { set("true"); }, parameter.help);
    return;
  }
  const bool is_count = parameter.name == "points";
  const std::string standing = is_count ? "" : to_text(parameter.get());
  const auto set_all = [&app, &request, parameter, set](const std::vector<std::string>& texts) {
    set(texts.size() == 1 ? texts.front() : value_of_repeated(app, parameter, texts, request.warnings));
  };
  app.add_option_function<std::vector<std::string>>(
         is_count ? "-n," + name : name, set_all,
         standing.empty() ? parameter.help : fmt::format("{} [{}]", parameter.help, standing))
      ->type_name(parameter.placeholder)
      ->expected(1)
      ->allow_extra_args(false)
      ->multi_option_policy(CLI::MultiOptionPolicy::TakeAll);
}

void add_dry_run(CLI::App& app, Request& request, const std::string& help) {
  app.add_flag("--dry-run", request.dry_run, help);
  for (const Parameter& parameter : allocation_parameters(request.allocation))
    add_option(app, request, parameter);
}

void add_common(CLI::App& app, Request& request, std::string_view example) {
  add_option(app, request,
             integer_parameter("threads", "T", "Threads on each rank; by default its share of the cores",
                               request.threads, 1, limits::threads));
  app.add_flag("--quiet", request.quiet, "Show no progress");
  app.add_flag("--json", request.json, "Print the results as one JSON object");
  app.set_version_flag("--version", "bluecap " + version());
  app.footer(fmt::format("Example:\n  {}", example));
  app.allow_extras();
}

void add_command(CLI::App& program, const Command& command, Task& task, Request& request) {
  using enum Command::Inputs;
  CLI::App& app = *program.add_subcommand(std::string(command.name), std::string(command.summary));
  Files& files = request.files;
  if (command.inputs == many) app.add_option("FILE", files.inputs, "Point files")->type_name("");
  if (command.inputs == one || command.inputs == in_and_out) {
    app.add_option_function<std::string>(
           "FILE", [&files](const std::string& name) { files.inputs = {name}; }, "A point file")
        ->type_name("");
  }
  const auto add_outputs = [&files](const std::vector<std::string>& names) {
    files.outputs.insert(files.outputs.end(), names.begin(), names.end());
  };
  if (command.inputs == in_and_out)
    app.add_option_function<std::vector<std::string>>("OUT", add_outputs,
                                                      "The new files: every name after the first is written")
        ->type_name("");
  const std::string formats =
      fmt::format("{}{}", fmt::join(task.extensions(), " "),
                  task.writes_sets() ? "; {set} in a name gives one file for each set" : "");
  app.add_option_function<std::vector<std::string>>(
         "-o,--output", add_outputs,
         fmt::format("May be repeated: {}", command.outputs.empty() ? formats : command.outputs))
      ->type_name("FILE")
      ->allow_extra_args(false);
  for (const Parameter& parameter : task.parameters()) {
    if (parameter.name == command.input_parameter) {
      app.add_option_function<std::string>(parameter.name == "image" ? "IMAGE" : "FILE", parameter.set,
                                           parameter.help)
          ->type_name("");
    } else {
      add_option(app, request, parameter);
    }
  }
  add_dry_run(app, request, "Check the request, print it as it is resolved, with its needs, and do nothing");
  add_common(app, request, command.example);
}

void add_run(CLI::App& program, Request& request) {
  CLI::App& app = *program.add_subcommand("run", "Run a job file, over any sweep; finished runs are skipped");
  app.add_option("JOB", request.files.inputs, "A TOML file")
      ->type_name("")
      ->expected(1)
      ->allow_extra_args(false);
  add_dry_run(app, request, "Check the runs, list them with their needs, and do nothing");
  add_option(
      app, request,
      {"shard", "I/N", "Do every Nth run, from run I; I is from 0", Parameter::Kind::value,
       [&request](std::string_view text) { request.shard = parse_shard(text); }, [] { return Value(); }});
  add_option(app, request, time_limit_parameter(request.time_limit));
  add_common(app, request, "mpirun -n 8 bluecap run jobs/quality.toml");
}

/// Refuses words that `app` did not take, and suggests what was meant.
void refuse_extras(const CLI::App& app, bool wants_command) {
  std::vector<std::string> extras = app.remaining();
  std::erase(extras, "--");
  if (extras.empty()) return;
  const std::string word = extras.front().substr(0, extras.front().find('='));
  std::vector<std::string> known;
  if (word.starts_with('-')) {
    for (const CLI::Option* option : app.get_options()) {
      for (const std::string& name : option->get_lnames()) known.push_back("--" + name);
    }
  } else if (wants_command) {
    for (const CLI::App* command : app.get_subcommands({})) known.push_back(command->get_name());
  }
  if (known.empty())
    throw InputError(fmt::format("unexpected argument '{}'; see bluecap {} --help", word, app.get_name()));
  throw InputError(fmt::format("unknown {} '{}'; did you mean '{}'?",
                               word.starts_with('-') ? "option" : "command", word,
                               nearest_name(word, known)));
}

void require_files(const Request& request, const std::string& name) {
  const auto missing = [&](std::string_view what) {
    return InputError(fmt::format("{0} needs {1}; see bluecap {0} --help", name, what));
  };
  const Command* const command = request.command;
  if (command != nullptr && command->inputs == Command::Inputs::parameter) {
    if (lookup(values_of(request.task->parameters()), command->input_parameter) == Value())
      throw missing(command->input_parameter == "image" ? "an image" : "an input file");
  } else if ((command == nullptr || command->inputs != Command::Inputs::none) &&
             request.files.inputs.empty()) {
    throw missing("an input file");
  }
  if (command != nullptr && command->needs_output && request.files.outputs.empty())
    throw missing("an output file, given with -o or --output");
}

}  // namespace

Request parse_command_line(int argc, const char* const* argv) {
  Request request;
  CLI::App program("Makes and measures blue-noise point sets, alone or under mpirun or srun.", "bluecap");
  program.get_formatter()->column_width(32);
  std::vector<std::unique_ptr<Task>> tasks;
  tasks.reserve(commands.size());
  for (const Command* command : commands)
    add_command(program, *command, *tasks.emplace_back(command->make()), request);
  add_run(program, request);
  add_common(program, request,
             "bluecap generate -n 1024 --sets 10 -o blue.h5 && bluecap report blue.h5 -o blue.pdf");
  program.require_subcommand(0, 1);
  try {
    program.parse(argc, argv);
  } catch (const CLI::CallForVersion& shown) {
    request.help = shown.what() + std::string("\n");
  } catch (const CLI::Success&) {
    request.help = program.help();
  } catch (const CLI::Error& error) {
    throw InputError(error.what());
  }
  if (!request.help.empty()) return request;

  refuse_extras(program, true);
  if (program.get_subcommands().empty()) throw InputError("give a command; see bluecap --help");
  const CLI::App& chosen = *program.get_subcommands().front();
  refuse_extras(chosen, false);
  if (const auto* const found = std::ranges::find(commands, chosen.get_name(), &Command::name);
      found != commands.end()) {
    request.command = *found;
    request.task = std::move(tasks[found - commands.begin()]);
  }
  request.can_checkpoint =
      request.command == nullptr || lookup(values_of(request.task->parameters()), "checkpoint") != Value();
  require_files(request, chosen.get_name());
  return request;
}

}  // namespace bluecap
