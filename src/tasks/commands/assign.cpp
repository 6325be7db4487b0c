#include <fmt/ranges.h>

#include "base/stopwatch.hpp"
#include "io/hdf5/writer.hpp"
#include "io/output_file.hpp"
#include "io/points/parsers.hpp"
#include "operations/assign.hpp"
#include "tasks/arrays.hpp"
#include "tasks/check_outputs.hpp"
#include "tasks/commands.hpp"
#include "tasks/shared_parameters.hpp"

namespace bluecap {
namespace {

constexpr std::array<std::string_view, 4> assign_formats{".txt", ".csv", ".dat", ".h5"};

std::vector<std::int64_t> read_capacities(const std::string& path, std::int64_t sites) {
  return parse_capacities(read_file(path), path, sites);
}

class Assign : public Task {
 public:
  Assign() {
    request_.read_points = point_reader(point_files_);
    request_.read_capacities = read_capacities;
    request_.placement.advice = "Name a rectangle that holds both files with " +
                                setting("region", "X0:X1,Y0:Y1") + ", or rescale both with " +
                                setting("bounds", "LOW:HIGH");
  }

  Parameters parameters() override {
    return Parameters{file_parameter("sites", "The sites, which stay where they are", request_.sites),
                      file_parameter("samples", "The samples to share out", request_.samples),
                      file_parameter("capacities",
                                     "A whole number for each site, zero included; by default equal shares",
                                     request_.capacities)} +
           domain_parameters(request_.placement, "By default the box; on the torus, distances wrap round",
                             std::span(domain_names).first(2)) +
           Parameters{region_parameter(request_.placement.region, "The domain in the files' own units"),
                      bounds_parameter(request_.placement)} +
           point_file_parameters(point_files_);
  }

  std::span<const std::string_view> extensions() const override { return assign_formats; }

  Work resolve(const Team& team, const Files& files, Observer& observer) override {
    const Stopwatch watch;
    checked_outputs(team, *this, files);
    const operations::AssignProblem problem = operations::resolve(team, supplied(files.arrays), observer);
    const Shape& shape = problem.samples->shape();
    const Record settings = values_of(parameters(), operations::choices_of(shape));

    const auto run = [=](Observer& watcher) {
      const Assignment assignment = operations::assign(team, problem, watcher);
      Record figures{{"sites", problem.sites->shape().points},
                     {"samples", shape.points},
                     {"energy", assignment.energy},
                     {"iterations", assignment.iterations}};
      for (const std::string& output : files.outputs)
        write(team, output, assignment.sites, settings, figures);
      if (files.arrays != nullptr) files.arrays->results.put("/assignment", {shape.points}, assignment.sites);
      figures.emplace_back("seconds", team.max(watch.seconds()));
      return figures;
    };
    const double digits = std::max(std::log10(static_cast<double>(problem.sites->shape().points)), 1.0);
    const auto output_bytes = [=, samples = static_cast<double>(shape.points)](const std::string& extension) {
      return samples * (extension == ".h5" ? 8 : digits + 1);
    };
    return {shape, settings, problem.demand, run, output_bytes};
  }

 private:
  operations::AssignRequest supplied(const Arrays* arrays) const {
    operations::AssignRequest request = request_;
    if (arrays != nullptr) arrays->supply(request.read_points);
    if (arrays != nullptr && arrays->capacities.contains(request.capacities))
      request.read_capacities = [arrays](const std::string& name, std::int64_t) {
        return arrays->capacities.at(name);
      };
    return request;
  }

  static void write(const Team& team, const Path& path, const std::vector<std::int64_t>& sites,
                    const Record& settings, const Record& figures) {
    if (extension_of(path) != ".h5") {
      const auto encode = [&](Range block, std::string& text) {
        text = fmt::format("{}\n", fmt::join(sites.begin() + block.first, sites.begin() + block.last, "\n"));
      };
      return write_in_turn(team, path, {{"", std::ssize(sites), encode}});
    }
    hdf5::Writer file(team, path);
    file.set_attributes("/", {{"command", "assign"}});
    file.set_attributes("/", settings);
    file.set_attributes("/", figures);
    file.put("/assignment", {team.total(std::ssize(sites))}, sites);
    file.commit();
  }

  PointFileOptions point_files_;
  operations::AssignRequest request_;
};

}  // namespace

const Command assign_command{
    .name = "assign",
    .make = make_task<Assign>,
    .inputs = Command::Inputs::none,
    .prints_figures = true,
    .summary = "Share samples among fixed sites with given capacities",
    .outputs = ".txt .csv .dat with one site index, from 0, for each sample; or .h5",
    .example =
        "bluecap assign --sites depots.csv --samples homes.csv --capacities sizes.txt -o depot-of-home.txt"};

}  // namespace bluecap
