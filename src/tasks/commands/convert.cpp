#include "io/points/formats.hpp"
#include "io/points/point_writer.hpp"
#include "operations/gas.hpp"
#include "parallel/memory.hpp"
#include "tasks/arrays.hpp"
#include "tasks/commands.hpp"
#include "tasks/outputs/check_outputs.hpp"
#include "tasks/point_files.hpp"
#include "tasks/shared_parameters.hpp"

namespace bluecap {
namespace {

/// This rank's points, once it is clear that they can be held and written.
Range own_share(const Team& team, const Files& files, const Shape& shape) {
  for (const std::string& output : files.outputs) {
    check_point_format(output, shape);
    check_set_outputs(team, files, output, shape.sets);
  }
  const Range own = team.share(shape.sets * shape.points);
  require_memory(team, 24.0 * shape.space.dim * static_cast<double>(own.size()), "converting the points",
                 "use more nodes");
  return own;
}

Ensemble read_as_stored(const Team& team, const Files& files, const operations::PointReader& reader,
                        Observer& observer) {
  RawPoints raw;
  team.together([&] { raw = reader(files.inputs.front()); });
  for (const std::string& warning : raw.warnings) observer.warn(warning);
  Ensemble ensemble{
      {raw.space.value_or(Space{Domain::box, raw.dim}), raw.sets, raw.points, raw.region, raw.reference}, {}};
  ensemble.shape.space.dim = raw.dim;
  const Range own = own_share(team, files, ensemble.shape);
  team.together([&] { ensemble.coordinates = raw.read(own); });
  return ensemble;
}

bool any_format(const Files& files, bool PointFormat::*quality) {
  return std::ranges::any_of(
      files.outputs, [&](const std::string& output) { return point_format(output, Access::write).*quality; });
}

class Convert : public Task {
 public:
  Parameters parameters() override {
    return Parameters{
               domain_parameter(placement_.domain, "By default what the file says, or else the torus"),
               region_parameter(placement_.region, "The domain in the points' own units, which they keep"),
               gas_parameter(gas_)} +
           scale_parameters(placement_) + points_.parameters();
  }

  std::span<const std::string_view> extensions() const override { return point_extensions(Access::write); }
  bool writes_sets() const override { return true; }

  Record run(const Team& team, const Files& files, Observer& observer) override {
    check_outputs(team, *this, files);
    operations::PointReader reader = points_.reader();
    if (files.arrays != nullptr) files.arrays->supply(reader);
    Ensemble ensemble = needs_domain(files) ? read_placed(team, files, reader, observer)
                                            : read_as_stored(team, files, reader, observer);
    Shape& shape = ensemble.shape;
    shape.gas = gas_.value_or(shape.gas);
    operations::check_gas(shape.gas, shape.points);
    if (shape.gas > 0 && any_format(files, &PointFormat::holds_smoothing_lengths))
      ensemble.smoothing_lengths = operations::measured_smoothing(team, ensemble, observer);
    for (const std::string& output : files.outputs) {
      write_points(team, output, ensemble, [&](hdf5::Writer& file, Range sets) {
        file.set_attributes("/", {{"command", "convert"}, {"points", shape.points}, {"sets", sets.size()}});
        file.set_attributes("/", values_of(parameters()));
      });
    }
    if (files.arrays != nullptr && files.outputs.empty()) files.arrays->results.put_points(ensemble);
    return {{"points", shape.points}, {"sets", shape.sets}};
  }

 private:
  /// Between an array and a format that has no domain, points pass as they are unless an option places them.
  bool needs_domain(const Files& files) const {
    return files.arrays == nullptr || placement_.domain || placement_.region || placement_.bounds ||
           placement_.rescale || any_format(files, &PointFormat::implies_domain);
  }

  Ensemble read_placed(const Team& team, const Files& files, const operations::PointReader& reader,
                       Observer& observer) const {
    operations::InputSets input(team, files.inputs, reader, placement_);
    input.warn(observer);
    return {input.shape(), input.read(own_share(team, files, input.shape()), operations::InUnits::of_user)};
  }

  PointFiles points_;
  operations::Placement placement_;
  std::optional<std::int64_t> gas_;  ///< Or else what the file says.
};

}  // namespace

const Command convert_command{.name = "convert",
                              .make = make_task<Convert>,
                              .inputs = Command::Inputs::in_and_out,
                              .summary = "Write a point file in another format",
                              .example = "bluecap convert blue.h5 blue.npy"};

}  // namespace bluecap
