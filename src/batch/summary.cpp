#include "batch/summary.hpp"

#include <fmt/format.h>

#include <bluecap/error.hpp>

#include "io/hdf5/reader.hpp"
#include "io/output_file.hpp"
#include "operations/figures.hpp"

namespace bluecap {
namespace {

/// The attributes of a result that the summary shows.
std::vector<std::string_view> figure_names() {
  std::vector<std::string_view> names{"points", "sets", "iterations", "converged", "seconds"};
  for (const operations::Figure& figure : operations::figure_table()) names.push_back(figure.name);
  names.insert(names.end(), {"rmse", "low_frequency_rmse"});
  return names;
}

/// The figures of a result with that fingerprint. A damaged result is no result.
std::optional<Record> stored_figures(const Run& run, const std::string& fingerprint) try {
  if (!exists(run.result())) return {};
  const Record stored = hdf5::Reader(run.result()).attributes("/");
  const auto* const sets = std::get_if<std::int64_t>(&lookup(stored, "sets"));
  if (lookup(stored, "fingerprint") != Value(fingerprint) || sets == nullptr || !run.has_outputs(*sets))
    return {};
  Record figures;
  for (const std::string_view name : figure_names()) {
    if (lookup(stored, name) != Value()) figures.emplace_back(name, lookup(stored, name));
  }
  for (const auto& [name, value] : stored) {  // those that share a name, and so have their step's
    if (name.find('.') != std::string::npos) figures.emplace_back(name, value);
  }
  return figures;
} catch (const InputError&) {
  return {};
}

std::optional<std::string> stored_failure(const Run& run, const std::string& fingerprint) try {
  const std::string note = read_file(run.failure());
  const std::string ending = "\n" + fingerprint + "\n";
  if (!note.ends_with(ending)) return {};
  return note.substr(0, note.size() - ending.size());
} catch (const InputError&) {
  return {};
}

}  // namespace

Summary::Status Summary::status(std::int64_t index) {
  Record& row = rows_[index];
  if (lookup(row, "status") == Value("done")) return Status::done;
  const Run run(job_, index);
  const std::string expected = run.fingerprint(digests_);
  const auto figures = stored_figures(run, expected);
  const auto failure = figures ? std::nullopt : stored_failure(run, expected);
  row = {{"file", run.result().filename().string()},
         {"status", figures ? "done" : (failure ? "failed" : "pending")}};
  for (auto [name, value] : run.parameters()) {  // a start from a file settles its size only as it runs
    if (figures && lookup(*figures, name) != Value()) value = lookup(*figures, name);
    row.emplace_back(name, value);
  }
  if (figures) extend(row, *figures);
  if (failure) row.emplace_back("error", *failure);
  return figures ? Status::done : (failure ? Status::failed : Status::pending);
}

void Summary::write() {
  for (std::string written;;) {
    for (std::int64_t index = 0; index < job_.runs(); ++index) status(index);
    std::string table = to_csv(rows_);
    if (table == written) return;
    write_file(path(), table);
    written = std::move(table);
  }
}

void Summary::record_failure(const Run& run, const std::string& fingerprint, std::string_view message) {
  write_file(run.failure(), fmt::format("{}\n{}\n", message, fingerprint));
}

}  // namespace bluecap
