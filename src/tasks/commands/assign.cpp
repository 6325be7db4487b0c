#include "solver/assign.hpp"

#include <fmt/format.h>

#include <numeric>

#include "base/stopwatch.hpp"
#include "io/hdf5/writer.hpp"
#include "io/points/point_files.hpp"
#include "io/stream.hpp"
#include "io/text/decode.hpp"
#include "io/text/table.hpp"
#include "parallel/memory.hpp"
#include "tasks/settings.hpp"

namespace bluecap {
namespace {

constexpr std::array<std::string_view, 4> formats{".txt", ".csv", ".dat", ".h5"};
constexpr double bytes_per_sample = 160;
constexpr double bytes_per_site = 2000;

/// This rank's even share of a set. A line is taken as the edge of a square, as the solver has no 1D form.
std::vector<double> own_points(const Team& team, PointFiles& file) {
  std::vector<double> coordinates = file.read(team.share(file.shape().points));
  if (file.shape().space.dim > 1) return coordinates;
  std::vector<double> raised(2 * coordinates.size());
  for (std::size_t i = 0; i < coordinates.size(); ++i) raised[2 * i] = coordinates[i];
  return raised;
}

class Assign : public Task {
 public:
  Parameters parameters() override {
    return {
        file_parameter("sites", "The sites, which stay where they are", sites_),
        file_parameter("samples", "The samples to share out", samples_),
        file_parameter("capacities", "A whole number for each site, zero included; by default equal shares",
                       capacities_),
        choice_parameter("domain", "On the torus, distances wrap round", domain_,
                         std::span(domain_names).first(2)),
        bounds_parameter(placement_)};
  }

  std::span<const std::string_view> extensions() const override { return formats; }

  Record run(const Team& team, const Files& files, Observer& observer) override {
    const Stopwatch watch;
    if (sites_.empty() || samples_.empty()) throw InputError("give both --sites and --samples");
    check_outputs(team, *this, {{sites_, samples_, capacities_}, files.outputs});
    placement_.domain = domain_;
    placement_.advice =
        "Give the coordinates that stand for 0 and 1 with --bounds LOW:HIGH, to rescale both files";
    PointFiles sites = open(team, sites_);
    PointFiles samples = open(team, samples_);
    const int dim = samples.shape().space.dim;
    if (sites.shape().space.dim != dim) {
      throw InputError(fmt::format("{}: its points are {}D, but those of {} are {}D", sites_,
                                   sites.shape().space.dim, samples_, dim));
    }
    const std::int64_t n = sites.shape().points;
    const std::int64_t m = samples.shape().points;
    require_memory(
        team,
        (bytes_per_sample * static_cast<double>(m) + bytes_per_site * static_cast<double>(n)) / team.size(),
        fmt::format("assigning {} samples", m), "use fewer samples, or more nodes");

    const AssignmentProblem problem{{domain_, std::max(dim, 2)},
                                    own_points(team, sites),
                                    own_capacities(team, n, m),
                                    own_points(team, samples)};
    const Assignment result = assign(team, problem, observer);
    const double scale = placement_.bounds ? (*placement_.bounds)[1] - (*placement_.bounds)[0] : 1;
    Record figures{{"sites", n},
                   {"samples", m},
                   {"energy", result.energy * scale * scale},
                   {"iterations", result.iterations}};
    for (const std::string& output : files.outputs) write(team, output, result.sites, figures);
    figures.emplace_back("seconds", team.max(watch.seconds()));
    return figures;
  }

 private:
  PointFiles open(const Team& team, const std::string& path) const {
    PointFiles file(team, {path}, placement_);
    if (file.shape().sets > 1)
      throw InputError(fmt::format("{}: it has {} sets, but assign takes one", path, file.shape().sets));
    return file;
  }

  std::vector<std::int64_t> read_capacities(std::int64_t sites, std::int64_t samples) const {
    std::vector<std::int64_t> all =
        parse_counts(decode_text(read_file(capacities_), capacities_), capacities_);
    if (std::ssize(all) == sites + 1 && all.front() == sites) all.erase(all.begin());  // a count
    if (std::ssize(all) != sites) {
      throw InputError(
          fmt::format("{}: it has {} capacities, but there are {} sites", capacities_, all.size(), sites));
    }
    if (const auto sum = std::accumulate(all.begin(), all.end(), std::int64_t{0}); sum != samples) {
      throw InputError(
          fmt::format("{}: the capacities sum to {}, but there are {} samples", capacities_, sum, samples));
    }
    return all;
  }

  std::vector<std::int32_t> own_capacities(const Team& team, std::int64_t sites, std::int64_t samples) const {
    std::vector<std::int64_t> given;
    if (!capacities_.empty()) team.together([&] { given = read_capacities(sites, samples); });
    const Range own = team.share(sites);
    std::vector<std::int32_t> capacities;
    for (auto site = own.first; site < own.last; ++site) {
      capacities.push_back(static_cast<std::int32_t>(
          given.empty() ? samples / sites + (site < samples % sites ? 1 : 0) : given[site]));
    }
    return capacities;
  }

  void write(const Team& team, const Path& path, const std::vector<std::int64_t>& sites,
             const Record& figures) {
    if (extension_of(path) != ".h5") {
      return write_in_turn(team, path, "", std::ssize(sites), [&](Range block, std::string& text) {
        text = fmt::format("{}\n", fmt::join(sites.begin() + block.first, sites.begin() + block.last, "\n"));
      });
    }
    hdf5::Writer file(team, path);
    file.set_attributes("/", {{"command", "assign"}});
    file.set_attributes("/", values_of(parameters()));
    file.set_attributes("/", figures);
    file.put("/assignment", {team.total(std::ssize(sites))}, sites);
    file.commit();
  }

  std::string sites_;
  std::string samples_;
  std::string capacities_;
  Domain domain_ = Domain::box;
  Placement placement_;
};

}  // namespace

std::unique_ptr<Task> make_assign() { return std::make_unique<Assign>(); }

}  // namespace bluecap
