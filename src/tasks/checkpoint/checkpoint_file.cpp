#include "tasks/checkpoint/checkpoint_file.hpp"

#include <fmt/format.h>

#include <bluecap/error.hpp>

#include "io/folders.hpp"
#include "tasks/checkpoint/checksummed.hpp"
#include "tasks/outputs/check_outputs.hpp"

namespace bluecap {
namespace {

/// /standing holds these words of a Standing, and then the method's counters.
constexpr std::size_t standing_words = 4;

Parameter as_procedure(Parameter parameter) {
  parameter.kind = Parameter::Kind::procedure;
  return parameter;
}

}  // namespace

Parameters CheckpointFile::parameters() {
  return {
      as_procedure(text_parameter(
          "checkpoint", "FILE", "Save the state here, also on SIGUSR1 or SIGTERM, and go on from it", path_)),
      as_procedure(
          real_parameter("checkpoint-every", "SECONDS", "The time between checkpoints", interval_, 0, 1e9))};
}

void CheckpointFile::open(const Team& team, const Files& files, Identity identity, Observer& observer) {
  team_ = team;
  identity_ = std::move(identity);
  team.on_root([&] {
    const auto resolved = [](const Path& path) { return weakly_canonical(absolute(path)); };
    try {
      check_writable(files, path_);
    } catch (const InputError&) {
      throw;
    } catch (const Error& full_disk) {
      observer.warn(fmt::format("{}. The run goes on, but may not be able to save itself", full_disk.what()));
    }
    for (const std::string& output : files.outputs) {
      if (resolved(output) == resolved(path_))
        throw InputError(fmt::format("{}: the checkpoint needs a name of its own", output));
    }
  });
  if (has_state())
    refuse_untouched([&] { team.on_root([&] { check_identity(hdf5::Reader(path_).attributes("/")); }); });
}

bool CheckpointFile::has_state() const {
  std::error_code absent;
  return team_.any(team_.is_root() && std::filesystem::exists(path_, absent));
}

void CheckpointFile::refuse_untouched(const std::function<void()>& read) const try {
  read();
} catch (const InputError& error) {
  throw InputError(
      fmt::format("{}. The checkpoint is left untouched; remove it to start afresh", error.what()));
}

void CheckpointFile::save(const operations::Standing& standing,
                          const std::function<void(StateWriter&)>& write) {
  since_saved_.lap();  // a failure too waits for the next turn
  has_failed_ = true;
  hdf5::Writer file(team_, path_, OutputFile::Writers::one);
  file.set_attributes("/", {{"kind", "checkpoint"}});
  file.set_attributes("/", identity_.values);
  ChecksummedWriter state(file);
  write(state);
  std::vector<std::int64_t> words;
  if (team_.is_root()) {
    words = {standing.finished_sets, standing.iterations, standing.converged ? 1 : 0,
             standing.at_work ? 1 : 0};
    std::ranges::copy(state.counters(), std::back_inserter(words));
  }
  state.put("/standing", words);
  state.store_checksums();
  file.commit();
  since_saved_.lap();
  has_failed_ = false;
  finished_sets_ = standing.finished_sets;
}

void CheckpointFile::restore(const std::function<void(const operations::Standing&, StateReader&)>& read) {
  if (!has_state()) {
    team_.on_root([&] { remove_tree(sets_folder()); });  // they belong to a state that is gone
    return;
  }
  refuse_untouched([&] {
    std::optional<ChecksummedReader> state;
    team_.together([&] { check_identity(state.emplace(team_, path_).file().attributes("/")); });
    const auto words = state->read_whole<std::int64_t>("/standing");
    if (words.size() < standing_words)
      throw InputError(fmt::format("{}: the file is damaged: /standing is too short", path_));
    state->set_counters({words.begin() + standing_words, words.end()});
    read({words[0], words[1], words[2] != 0, words[3] != 0}, *state);
  });
}

void CheckpointFile::check_identity(const Record& stored) const {
  if (lookup(stored, "kind") != Value("checkpoint"))
    throw InputError(fmt::format("{}: this is not a bluecap checkpoint", path_));
  const auto shown = [](const Value& value) { return value == Value() ? "not set" : to_text(value); };
  for (const auto& [name, value] : identity_.values) {
    // Before release 1.3 `dim` was left at 2 wherever the domain itself decides it.
    const Value& domain = lookup(stored, "domain");
    if (name == "dim" && domain != Value("box") && domain != Value("torus") &&
        lookup(stored, "wrap") == Value())
      continue;
    const Value& found = lookup(lookup(stored, name) != Value() ? stored : identity_.defaults, name);
    if (found == value) continue;
    throw InputError(
        fmt::format("{}: this checkpoint is from other parameters: its {} is {}, and here it is {}", path_,
                    name, shown(found), shown(value)));
  }
}

void CheckpointFile::remove() {
  log_.reset();
  if (!enabled()) return;
  team_.on_root([&] {
    std::filesystem::remove(path_);
    remove_tree(sets_folder());  // on NFS some may stay, while another rank is closing its log
  });
}

std::unique_ptr<operations::Checkpoints> CheckpointFile::for_set(const Team& makers, std::int64_t set) {
  makers.on_root([&] {
    if (log_) return;
    create_directories(sets_folder());
    log_ = std::make_unique<SetLog>(sets_folder());
  });
  auto own = std::make_unique<CheckpointFile>();
  own->path_ = sets_folder() / fmt::format("{}.h5", set);
  own->interval_ = interval_;
  own->team_ = makers;
  own->identity_ = identity_;
  return own;
}

void CheckpointFile::log_set(std::span<const std::byte> record) { log_->append(record); }

}  // namespace bluecap
