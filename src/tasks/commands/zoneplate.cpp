#include "io/hdf5/writer.hpp"
#include "io/images/write_png.hpp"
#include "io/points/point_files.hpp"
#include "measure/zone_plate.hpp"
#include "parallel/memory.hpp"
#include "tasks/settings.hpp"

namespace bluecap {
namespace {

constexpr std::array<std::string_view, 2> formats{".png", ".h5"};
constexpr std::int64_t least_size = 8;
constexpr std::int64_t most_size = 1 << 15;

class Zoneplate : public Task {
 public:
  Parameters parameters() override {
    return Parameters{integer_parameter("resolution", "P",
                                        "Pixels along a side; by default one pixel for each point", size_,
                                        least_size, most_size)} +
           scale_parameters(placement_);
  }

  Demand demand(const Shape& input, int /*ranks*/) const override {
    if (input.space.dim != 2 || input.space.extent != Space().extent) {
      throw InputError("the zone plate is 2D only, and needs points that fill the unit square");
    }
    return {input, 72 * static_cast<double>(input.points) + 12 * std::pow(size_for(input), 2)};
  }

  std::span<const std::string_view> extensions() const override { return formats; }

  Record run(const Team& team, const Files& files, Observer& observer) override {
    check_outputs(team, *this, files);
    PointFiles input(team, files.inputs, placement_);
    const Shape shape = input.shape();
    require_memory(team, demand(shape, team.size()).bytes, "the zone plate", "lower --resolution");
    observer.progress(0, "zone plate");
    const std::int64_t size = size_for(shape);
    const ZonePlate plate = zone_plate(team, {shape.space, input.read({0, shape.points})}, size);

    Record figures{
        {"rmse", plate.rmse}, {"low_frequency_rmse", plate.low_frequency_rmse}, {"resolution", size}};
    for (const std::string& output : files.outputs) {
      if (extension_of(output) == ".png") {
        team.on_root([&] { write_png(output, plate.image); });
        continue;
      }
      hdf5::Writer file(team, output);
      file.set_attributes("/", {{"command", "zoneplate"}});
      file.set_attributes("/", figures);
      file.put("/zoneplate", {size, size}, plate.image.values);
      file.commit();
    }
    return figures;
  }

 private:
  std::int64_t size_for(const Shape& shape) const {
    return size_.value_or(
        std::clamp<std::int64_t>(std::llround(std::sqrt(shape.points)), least_size, most_size));
  }

  std::optional<std::int64_t> size_;
  Placement placement_;
};

}  // namespace

std::unique_ptr<Task> make_zoneplate() { return std::make_unique<Zoneplate>(); }

}  // namespace bluecap
