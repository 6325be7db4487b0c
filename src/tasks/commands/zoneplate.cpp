#include "operations/zoneplate.hpp"
#include "io/hdf5/writer.hpp"
#include "io/images/write_png.hpp"
#include "tasks/arrays.hpp"
#include "tasks/commands.hpp"
#include "tasks/outputs/check_outputs.hpp"
#include "tasks/point_files.hpp"
#include "tasks/shared_parameters.hpp"

namespace bluecap {
namespace {

constexpr std::array<std::string_view, 2> zoneplate_formats{".png", ".h5"};

/// `File` is an hdf5::Writer, or KeptArrays.
template <class File>
void put_plate(File& file, const PlateRendering& plate, std::int64_t size) {
  file.put("/zoneplate", {size, size}, plate.image.values);
  file.put_list("/zoneplate_error/frequency", plate.frequency);
  file.put_list("/zoneplate_error/rmse", plate.error);
}

class ZoneplateTask : public Task {
 public:
  ZoneplateTask() { request_.read_points = points_.reader(); }

  Parameters parameters() override {
    return Parameters{integer_parameter(
                          "resolution", "P", "Pixels along a side; by default one pixel for each point",
                          request_.resolution, request_.least_resolution, request_.most_resolution),
                      choice_parameter("filter",
                                       "With which it is reconstructed; the sharper ones tell methods apart",
                                       request_.filter, filter_names),
                      region_parameter(request_.placement.region, "The square in the points' own units")} +
           scale_parameters(request_.placement) + points_.parameters();
  }

  Demand demand(const Shape& input, int ranks) const override {
    return operations::demand(request_, input, ranks);
  }

  std::span<const std::string_view> extensions() const override { return zoneplate_formats; }

  Record run(const Team& team, const Files& files, Observer& observer) override {
    check_outputs(team, *this, files);
    request_.input = files.inputs.front();
    if (files.arrays != nullptr) files.arrays->supply(request_.read_points);
    const PlateRendering plate = operations::zoneplate(team, request_, observer);
    const std::int64_t size = *request_.resolution;

    Record figures{
        {"rmse", plate.rmse}, {"low_frequency_rmse", plate.low_frequency_rmse}, {"resolution", size}};
    for (const std::string& output : files.outputs) {
      if (extension_of(output) == ".png") {
        team.on_root([&] { write_png(output, plate.image); });
        continue;
      }
      hdf5::Writer file(team, output);
      file.set_attributes("/",
                          {{"command", "zoneplate"},
                           {"source", Path(request_.input).filename().string()},
                           {"filter", std::string(filter_names[static_cast<std::size_t>(request_.filter)])}});
      file.set_attributes("/", figures);
      put_plate(file, plate, size);
      file.commit();
    }
    if (files.arrays != nullptr) put_plate(files.arrays->results, plate, size);
    return figures;
  }

 private:
  PointFiles points_;
  operations::ZoneplateRequest request_;
};

}  // namespace

const Command zoneplate_command{.name = "zoneplate",
                                .make = make_task<ZoneplateTask>,
                                .inputs = Command::Inputs::one,
                                .prints_figures = true,
                                .in_jobs = Command::InJobs::measures_points,
                                .needs_output = false,
                                .summary = "Sample a zone plate with a file's first set, and reconstruct it",
                                .example = "bluecap zoneplate blue.h5 -o plate.png"};

}  // namespace bluecap
