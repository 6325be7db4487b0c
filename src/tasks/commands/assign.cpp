#include <fmt/format.h>

#include "base/stopwatch.hpp"
#include "io/hdf5/writer.hpp"
#include "io/stream.hpp"
#include "io/text/capacities.hpp"
#include "operations/assign.hpp"
#include "tasks/arrays.hpp"
#include "tasks/commands.hpp"
#include "tasks/outputs/check_outputs.hpp"
#include "tasks/point_files.hpp"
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
    request_.read_points = points_.reader();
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
                                     request_.capacities),
                      choice_parameter("domain", "On the torus, distances wrap round", request_.domain,
                                       std::span(domain_names).first(2)),
                      region_parameter(request_.placement.region, "The domain in the files' own units"),
                      bounds_parameter(request_.placement)} +
           points_.parameters();
  }

  std::span<const std::string_view> extensions() const override { return assign_formats; }

  Record run(const Team& team, const Files& files, Observer& observer) override {
    const Stopwatch watch;
    check_outputs(team, *this, {{request_.sites, request_.samples, request_.capacities}, files.outputs});
    if (files.arrays != nullptr) take_inputs(*files.arrays);
    const auto [assignment, sites, samples] = operations::assign(team, request_, observer);
    Record figures{{"sites", sites},
                   {"samples", samples},
                   {"energy", assignment.energy},
                   {"iterations", assignment.iterations}};
    for (const std::string& output : files.outputs) write(team, output, assignment.sites, figures);
    if (files.arrays != nullptr) files.arrays->results.put("/assignment", {samples}, assignment.sites);
    figures.emplace_back("seconds", team.max(watch.seconds()));
    return figures;
  }

 private:
  void take_inputs(const Arrays& arrays) {
    arrays.supply(request_.read_points);
    if (!arrays.capacities.contains(request_.capacities)) return;
    request_.read_capacities = [&arrays](const std::string& name, std::int64_t) {
      return arrays.capacities.at(name);
    };
  }

  void write(const Team& team, const Path& path, const std::vector<std::int64_t>& sites,
             const Record& figures) {
    if (extension_of(path) != ".h5") {
      const auto encode = [&](Range block, std::string& text) {
        text = fmt::format("{}\n", fmt::join(sites.begin() + block.first, sites.begin() + block.last, "\n"));
      };
      return write_in_turn(team, path, {{"", std::ssize(sites), encode}});
    }
    hdf5::Writer file(team, path);
    file.set_attributes("/", {{"command", "assign"}});
    file.set_attributes("/", values_of(parameters()));
    file.set_attributes("/", figures);
    file.put("/assignment", {team.total(std::ssize(sites))}, sites);
    file.commit();
  }

  PointFiles points_;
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
