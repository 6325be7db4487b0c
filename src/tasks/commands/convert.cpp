#include "io/points/point_file.hpp"
#include "io/points/point_writer.hpp"
#include "parallel/memory.hpp"
#include "tasks/outputs/check_outputs.hpp"
#include "tasks/point_files.hpp"
#include "tasks/shared_parameters.hpp"

namespace bluecap {
namespace {

class Convert : public Task {
 public:
  Parameters parameters() override {
    return Parameters{
               domain_parameter(placement_.domain, "By default what the file says, or else the torus"),
               region_parameter(placement_.region, "The domain in the points' own units, which they keep")} +
           scale_parameters(placement_) + points_.parameters();
  }

  std::span<const std::string_view> extensions() const override { return point_extensions; }
  bool writes_sets() const override { return true; }

  Record run(const Team& team, const Files& files, Observer& observer) override {
    check_outputs(team, *this, files);
    operations::InputSets input(team, files.inputs, points_.reader(), placement_);
    input.warn(observer);
    const Shape shape = input.shape();
    for (const std::string& output : files.outputs) check_point_format(output, shape);
    const Range own = team.share(shape.sets * shape.points);
    require_memory(team, 24.0 * shape.space.dim * static_cast<double>(own.size()), "converting the points",
                   "use more nodes");

    const Ensemble ensemble{shape, input.read(own, operations::InUnits::of_user)};
    for (const std::string& output : files.outputs) {
      write_points(team, output, ensemble, [&](hdf5::Writer& file, Range sets) {
        file.set_attributes("/", {{"command", "convert"}, {"points", shape.points}, {"sets", sets.size()}});
        file.set_attributes("/", values_of(parameters()));
      });
    }
    return {{"points", shape.points}, {"sets", shape.sets}};
  }

 private:
  PointFiles points_;
  operations::Placement placement_;
};

}  // namespace

std::unique_ptr<Task> make_convert() { return std::make_unique<Convert>(); }

}  // namespace bluecap
