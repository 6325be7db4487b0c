#include <fmt/format.h>

#include "io/drawings/drawing.hpp"
#include "io/drawings/light_preview.hpp"
#include "io/images/write_png.hpp"
#include "io/points/point_writer.hpp"
#include "io/stream.hpp"
#include "operations/envmap.hpp"
#include "tasks/commands.hpp"
#include "tasks/image_files.hpp"
#include "tasks/sampling_task.hpp"
#include "tasks/shared_parameters.hpp"

namespace bluecap {
namespace {

constexpr std::array<std::string_view, 3> envmap_formats{".csv", ".h5", ".png"};

Position direction(const operations::Lights& lights, std::size_t light) {
  const double* const xyz = &lights.directions.ensemble.coordinates[3 * light];
  return {xyz[0], xyz[1], xyz[2]};
}

void write_table(const Team& team, const Path& path, const operations::Lights& lights) {
  const auto encode = [&](Range block, std::string& text) {
    for (auto i = block.first; i < block.last; ++i)
      text += fmt::format("{},{}\n", fmt::join(direction(lights, i), ","), fmt::join(lights.powers[i], ","));
  };
  write_in_turn(team, path, {{"x,y,z,r,g,b\n", std::ssize(lights.powers), encode}});
}

template <class File>
void put_powers(File& file, const operations::Lights& lights) {
  std::vector<double> flat;
  for (const Colour& power : lights.powers) flat.insert(flat.end(), power.begin(), power.end());
  file.put("/lights/power", {lights.directions.ensemble.shape.points, 3}, flat);
}

void write_preview(const Team& team, const Path& path, const operations::Lights& lights) {
  std::vector<std::array<double, 2>> marks;
  for (std::size_t i = 0; i < lights.powers.size(); ++i) marks.push_back(map_position(direction(lights, i)));
  marks = team.repartition(std::move(marks), team.is_root() ? lights.directions.ensemble.shape.points : 0);
  team.on_root([&] { write_png(path, light_preview(lights.map, marks)); });
}

class Envmap : public SamplingTask {
 public:
  Envmap() : SamplingTask(envmap_command) {
    request_.checkpoints = checkpoints();
    request_.map = images_.input();
  }

  Parameters parameters() override {
    return Parameters{file_parameter("image", "The latitude-longitude map", request_.map.name)} +
           sampler_parameters(request_.sampler) + checkpoint_parameters() + images_.parameters();
  }

  Demand demand(const Shape& /*input*/, int ranks) const override {
    Demand need = operations::demand(request_, ranks);
    need.bytes += images_.bytes_for(request_.map, 16 + RasterDensity::bytes_per_cell);
    return need;
  }

  std::span<const std::string_view> extensions() const override { return envmap_formats; }

 private:
  Record make_and_write(const Team& team, const Files& files, Observer& observer) override {
    if (files.arrays != nullptr) files.arrays->supply(request_.map);
    team.on_root([&] { std::ranges::for_each(files.outputs, prepare_to_draw); });
    const operations::Lights lights = operations::envmap(team, request_, observer);
    for (const std::string& name : files.outputs) {
      const std::string output = name_for_set(name, 0);
      const std::string extension = extension_of(output);
      if (extension == ".csv") write_table(team, output, lights);
      if (extension == ".png") write_preview(team, output, lights);
      if (extension == ".h5")
        write_results(team, output, lights.directions,
                      [&](hdf5::Writer& file, Range /*sets*/) { put_powers(file, lights); });
    }
    if (files.arrays != nullptr) {
      files.arrays->results.put_points(lights.directions.ensemble);
      put_powers(files.arrays->results, lights);
    }
    return figures_of(team, lights.directions);
  }

  ImageFiles images_;
  operations::EnvmapRequest request_;
};

}  // namespace

const Command envmap_command{.name = "envmap",
                             .make = make_task<Envmap>,
                             .inputs = Command::Inputs::parameter,
                             .input_parameter = "image",
                             .in_jobs = Command::InJobs::makes_points,
                             .summary = "Turn an HDR environment map into lights of equal power",
                             .outputs = ".csv with x,y,z,r,g,b; .h5; .png for a preview",
                             .example = "bluecap envmap sky.exr -n 3000 -o lights.csv -o lights.png"};

}  // namespace bluecap
