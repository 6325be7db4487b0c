#include "batch/run.hpp"

#include <fmt/format.h>

#include <bluecap/error.hpp>

#include "io/folders.hpp"
#include "io/hdf5/reader.hpp"
#include "io/hdf5/writer.hpp"
#include "io/points/point_writer.hpp"
#include "operations/figures.hpp"
#include "parallel/memory.hpp"
#include "tasks/inherit.hpp"

namespace bluecap {
namespace {

constexpr std::size_t longest_name = 160;

/// Text as a part of a file's name. If that changes it, a digest keeps it apart from other texts.
std::string safe_name(const std::string& text, std::size_t longest) {
  std::string safe = text.substr(0, longest);
  std::ranges::replace_if(
      safe,
      [](char c) {
        return std::isalnum(static_cast<unsigned char>(c)) == 0 && c != '.' && c != '-' && c != '_';
      },
      '_');
  return safe == text ? safe : safe + "-" + digest(text).substr(0, 8);
}

}  // namespace

Run::Run(const Job& job, std::int64_t index) : job_(job) {
  for (const Step& step : job.steps) tasks_.push_back(step.make());
  for (const Setting& setting : job.settings) parameter(setting.step, setting.key).set(setting.text);
  std::int64_t stride = job.runs();
  for (const Axis& axis : job.axes) {
    stride /= std::ssize(axis.values);
    const Setting& setting = axis.values[index / stride % std::ssize(axis.values)];
    const Parameter swept = parameter(setting.step, setting.key);
    swept.set(setting.text);
    swept_.emplace_back(axis.name, swept.get());
    name_ += fmt::format("{}{}-{}", name_.empty() ? "" : "_", axis.name, safe_name(setting.written, 40));
  }
  name_ = name_.empty() ? "result" : safe_name(name_, longest_name);
  if (tasks_.size() > 1 && job.steps[1].command == "analyze") {
    const Record made = values_of(tasks_[0]->parameters());
    const Record own = values_of(tasks_[1]->parameters());
    inherit_density(*tasks_[1], made);
    if (!makes_volume(made)) return;
    for (const auto& [key, value] : values_of(tasks_[1]->parameters())) {
      if (value != lookup(own, key)) unlisted_.push_back(key);
    }
  }
}

Parameter Run::parameter(std::size_t step, std::string_view key) const {
  const Parameters all = tasks_[step]->parameters();
  return *std::ranges::find(all, key, &Parameter::name);
}

Record Run::parameters() const {
  Record all = swept_;
  for (std::size_t step = 0; step < tasks_.size(); ++step) {
    for (const Parameter& one : tasks_[step]->parameters()) {
      if (one.kind == Parameter::Kind::procedure || one.get() == Value()) continue;
      const bool gives_way = is_measured(one.name) && lookup(swept_, one.name) == Value();
      extend(all, {{gives_way ? with_step(step, one.name) : one.name, one.get()}});
    }
  }
  return all;
}

bool Run::is_measured(std::string_view name) const {
  return std::ranges::count(job_.steps, "analyze", &Step::command) > 0 &&
         std::ranges::count(operations::figure_table(), name, &operations::Figure::name) > 0;
}

std::string Run::with_step(std::size_t step, std::string_view name) const {
  return fmt::format("{}.{}", job_.steps[step].command, name);
}

Record Run::namesakes(const Record& made, const Record& measured) const {
  Record both;
  for (const auto& [name, asked] : made) {
    if (!is_measured(name) || lookup(measured, name) == Value()) continue;
    if (lookup(swept_, name) != Value()) {
      both.emplace_back("analyze." + name, lookup(measured, name));
    } else {
      extend(both, {{name, lookup(measured, name)}, {with_step(0, name), asked}});
    }
  }
  return both;
}

std::string Run::fingerprint(Digests& digests) const {
  const auto digest_of = [&](const std::string& path) {
    const auto [known, is_new] = digests.try_emplace(path, "unreadable");
    try {
      if (is_new) known->second = file_digest(path);
    } catch (const InputError&) {  // the run itself will say why
    }
    return known->second;
  };
  // Defaults are left out, so that a later release with more parameters keeps the results. For the same
  // reason, parameters keep their order from release to release.
  std::string all;
  for (std::size_t step = 0; step < tasks_.size(); ++step) {
    all += fmt::format("[{}] {}\n", job_.steps[step].command, fmt::join(job_.steps[step].outputs, "/"));
    const Record defaults = values_of(job_.steps[step].make()->parameters());
    for (const auto& [key, value] : identity_of(tasks_[step]->parameters(), digest_of)) {
      if (step == 1 && std::ranges::count(unlisted_, key) > 0) continue;
      if (value != lookup(defaults, key)) all += fmt::format("{} = {}\n", key, to_text(value));
    }
  }
  return digest(all);
}

bool Run::has_outputs(std::int64_t sets) const {
  for (const Step& step : job_.steps) {
    for (const std::string& output : step.outputs) {
      for (std::int64_t set = 0; set < (is_per_set(output) ? sets : 1); ++set) {
        if (!exists(output_path(name_for_set(output, set)))) return false;
      }
    }
  }
  return true;
}

Run::Forecast Run::forecast(int ranks) const {
  Forecast forecast;
  try {
    for (std::size_t step = 0; step < tasks_.size(); ++step) {
      const auto& task = tasks_[step];
      for (const Parameter& one : task->parameters()) {
        if (one.names_file(to_text(one.get()))) read_file(to_text(one.get()), 0, 0);
      }
      if (step > 0 && forecast.demand.points.points == 0) continue;  // the first step will choose the count
      for (const std::string& output : job_.steps[step].outputs)
        task->check_format(output_path(output), forecast.demand.points);
      const Demand next = task->demand(forecast.demand.points, ranks);
      forecast.demand = {next.points, std::max(forecast.demand.bytes, next.bytes)};
    }
  } catch (const InputError& error) {
    forecast.failure = with_options_spelled(error.what());
  }
  return forecast;
}

void Run::execute(const Team& team, const std::string& fingerprint, Observer& observer) {
  // All that a later step would refuse is refused now.
  Forecast ahead;
  team.on_root([&] {
    ahead = forecast(team.size());
    if (!ahead.failure.empty()) throw InputError(ahead.failure);
    check_writable(result());
    for (const Step& step : job_.steps) {
      for (const std::string& output : step.outputs) check_writable(name_for_set(output_path(output), 0));
    }
  });
  require_memory(team, team.max(ahead.demand.bytes), "the run",
                 "use fewer points or a smaller picture, fewer ranks on each node, or more nodes");
  // The folder holds what a stopped run has so far. Another fingerprint's is of no more use.
  const Path folder = job_.output / ".work" / name_ / fingerprint;
  team.on_root([&] {
    if (!exists(folder)) remove_tree(folder.parent_path());
    create_directories(folder);
  });
  const Parameter checkpoint = parameter(0, "checkpoint");
  const std::string chosen = to_text(checkpoint.get());
  checkpoint.set(chosen.empty() ? (folder / "checkpoint").string()
                                : chosen + (job_.axes.empty() ? "" : "." + name_));

  const auto part = [&](std::size_t step) { return folder / (job_.steps[step].command + ".h5"); };
  for (std::size_t step = 0; step < tasks_.size(); ++step) {
    if (team.any(team.is_root() && exists(part(step)))) continue;
    if (step > 0) team.cancellation_point(observer);
    Files files;
    if (step > 0) files.inputs = {part(0)};
    for (const std::string& output : job_.steps[step].outputs) files.outputs.push_back(output_path(output));
    files.outputs.push_back(part(step));  // last, so that it vouches for the others
    tasks_[step]->run(team, files, observer);
  }

  team.on_root([&] {
    std::vector<std::string> axes;
    for (const Axis& axis : job_.axes) axes.push_back(axis.name);
    hdf5::Writer file(Team(), result());
    file.set_attributes("/", {{"fingerprint", fingerprint},
                              {"source", name_},
                              {"swept", fmt::format("{}", fmt::join(axes, ","))}});
    file.set_attributes("/", swept_);
    if (const Path analysis = folder / "analyze.h5"; exists(analysis))
      file.set_attributes(
          "/", namesakes(hdf5::Reader(part(0)).attributes("/"), hdf5::Reader(analysis).attributes("/")));
    for (std::size_t step = 0; step < tasks_.size(); ++step) file.absorb(part(step));
    file.commit();
    remove_tree(folder.parent_path());
    remove(failure());
  });
}

}  // namespace bluecap
