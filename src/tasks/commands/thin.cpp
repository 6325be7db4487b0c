#include <fmt/format.h>

#include <algorithm>

#include "base/limits.hpp"
#include "io/output_file.hpp"
#include "io/points/formats.hpp"
#include "io/text/numbers.hpp"
#include "operations/ordering.hpp"
#include "operations/thin.hpp"
#include "tasks/arrays.hpp"
#include "tasks/check_outputs.hpp"
#include "tasks/sampling_task.hpp"
#include "tasks/shared_parameters.hpp"

namespace bluecap {
namespace {

using Indices = std::vector<std::size_t>;

/// A column with no name is called after its axis, or its number.
std::string heading_of(const SourceRows& source, std::size_t column) {
  const auto& [name, type, axis] = source.columns[column];
  if (!name.empty()) return name;
  return axis >= 0 ? std::string(1, "xyz"[axis]) : fmt::format("column_{}", column + 1);
}

void write_kept_table(const Team& team, const Path& output, char separator, const SourceRows& source,
                      std::span<const std::int64_t> rows) {
  const auto line_of = [&](const std::vector<std::string>& fields) {
    std::string line;
    for (std::size_t i = 0; i < fields.size(); ++i) {
      if (i > 0) line += separator;
      line += parse_plain_number(fields[i]) ? fields[i] : csv_field(fields[i]);
    }
    return line + '\n';
  };
  std::vector<std::string> headings(source.columns.size());
  for (std::size_t i = 0; i < headings.size(); ++i) headings[i] = heading_of(source, i);
  const auto encode = [&](Range block, std::string& text) {
    for (auto i = block.first; i < block.last; ++i) text += line_of(source.fields_of(rows[i]));
  };
  write_in_turn(team, output, {{line_of(headings), std::ssize(rows), encode}});
}

void write_kept_ply(const Team& team, const Path& output, const SourceRows& source, int dim,
                    std::span<const std::int64_t> rows, Observer& observer) {
  std::string header =
      fmt::format("ply\nformat ascii 1.0\nelement vertex {}\n", team.total(std::ssize(rows)));
  Indices written;
  bool has_z = dim == 3;
  for (std::size_t i = 0; i < source.columns.size(); ++i) {
    const SourceRows::Column& column = source.columns[i];
    std::string name = column.axis >= 0 ? std::string(1, "xyz"[column.axis]) : heading_of(source, i);
    std::ranges::replace_if(
        name, [](unsigned char c) { return c <= ' '; }, '_');
    if (column.ply_type.empty()) {
      observer.warn(fmt::format("{}: PLY holds only numbers, so the column '{}' is left out; write .csv",
                                output.string(), name));
      continue;
    }
    has_z = has_z || name == "z";
    header += fmt::format("property {} {}\n", column.ply_type, name);
    written.push_back(i);
  }
  header += has_z ? "end_header\n" : "property double z\nend_header\n";  // viewers need one
  const auto encode = [&](Range block, std::string& text) {
    for (auto i = block.first; i < block.last; ++i) {
      const std::vector<std::string> fields = source.fields_of(rows[i]);
      for (const std::size_t column : written) {
        if (column != written.front()) text += ' ';
        text += parse_plain_number(fields[column]) ? fields[column] : "nan";
      }
      text += has_z ? "\n" : " 0\n";
    }
  };
  write_in_turn(team, output, {{header, std::ssize(rows), encode}});
}

/// Writes some rows of a file of points with all their columns, if it has any beside the coordinates, and if
/// the output's format can name them. Returns whether it did. The ranks give consecutive stretches of the
/// rows. Collective.
bool write_kept_rows(const Team& team, const Path& output, const RawPoints& source,
                     const PointFileOptions& options, std::span<const std::int64_t> rows,
                     Observer& observer) {
  const std::string extension = extension_of(output);
  if (extension != ".csv" && extension != ".tsv" && extension != ".ply") return false;
  std::optional<SourceRows> all;
  team.together([&] { all = open_source_rows(source, options); });
  if (!all) return false;
  if (extension == ".ply") {
    write_kept_ply(team, output, *all, source.dim, rows, observer);
  } else {
    write_kept_table(team, output, extension == ".csv" ? ',' : '\t', *all, rows);
  }
  return true;
}

class Thin : public SamplingTask {
 public:
  Thin() : SamplingTask(thin_command) { request_.read_points = point_reader(point_files_); }

  Parameters parameters() override {
    SamplerOptions& sampler = request_.sampler;
    return Parameters{
               file_parameter("cloud", "The points to choose from", request_.cloud),
               integer_parameter("points", "N", "The number of points to keep", sampler.points, 1,
                                 limits::points),
               real_parameter(
                   "min-distance", "D",
                   "Or keep enough to cover the cloud with none closer than D; for degrees, in metres",
                   sampler.min_distance, 0, 1e150),
               choice_parameter(
                   "by", "Each kept point stands for an equal part of the cloud's extent, or of its points",
                   request_.by, operations::thin_by_names),
               integer_parameter("seed", "S", "Another seed keeps other points", sampler.seed, 0, INT64_MAX),
               progressive_parameter(request_.order),
               coordinates_parameter(request_.coordinates)} +
           checkpoint_parameters() + point_file_parameters(point_files_);
  }

  std::span<const std::string_view> extensions() const override { return point_extensions(Access::write); }

 private:
  Work resolve_request(const Team& team, const Files& files, Observer& observer) override {
    operations::ThinRequest request = request_;
    if (files.arrays != nullptr) files.arrays->supply(request.read_points);
    const operations::ThinProblem problem = operations::resolve(team, request, observer);
    for (const std::string& output : files.outputs)
      check_point_output(team, files, output, problem.shape, observer);
    return {problem.shape, {}, problem.demand, [=, this](Observer& watcher) {
              return make_and_write(team, files, problem, watcher);
            }};
  }

  Record make_and_write(const Team& team, const Files& files, const operations::ThinProblem& problem,
                        Observer& observer) {
    operations::Results kept = operations::thin(team, problem, observer, checkpoints());
    const PointAttribute attribute = std::move(kept.ensemble.attributes.front());
    const std::vector<std::int64_t> rows(attribute.values.begin(), attribute.values.end());
    kept.ensemble.attributes.clear();
    const std::int64_t count = kept.ensemble.shape.points;
    for (const std::string& output : files.outputs) {
      if (write_kept_rows(team, name_for_set(output, 0), problem.cloud, point_files_, rows, observer))
        continue;
      write_results(team, output, kept, [&](hdf5::Writer& file, Range /*sets*/) {
        file.set_attributes("/", {{"points", count}});
        file.put("/indices", {count}, rows);
      });
    }
    if (files.arrays != nullptr) files.arrays->results.put("/indices", {count}, rows);
    return figures_of(team, kept);
  }

  PointFileOptions point_files_;
  operations::ThinRequest request_;
};

}  // namespace

const Command thin_command{.name = "thin",
                           .make = make_task<Thin>,
                           .inputs = Command::Inputs::parameter,
                           .input_parameter = "cloud",
                           .in_jobs = Command::InJobs::makes_points,
                           .summary = "Keep an even subset of a file's points",
                           .example = "bluecap thin scan.ply -n 50000 -o thin.ply"};

}  // namespace bluecap
