#include <fmt/format.h>

#include "io/drawings/drawing.hpp"
#include "io/drawings/light_preview.hpp"
#include "io/images/write_png.hpp"
#include "io/points/point_writer.hpp"
#include "io/stream.hpp"
#include "parallel/memory.hpp"
#include "samplers/lights.hpp"
#include "tasks/production/production.hpp"
#include "tasks/settings.hpp"

namespace bluecap {
namespace {

constexpr Space sphere{Domain::sphere, 3};
constexpr std::array<std::string_view, 3> formats{".csv", ".h5", ".png"};

/// Six faces in a strip, or in a cross whose corners are blank.
bool has_cube_layout(const Image& map) {
  if (map.width == 6 * map.height || map.height == 6 * map.width) return true;
  if (3 * map.width != 4 * map.height && 4 * map.width != 3 * map.height) return false;
  const std::size_t face = std::max(map.width, map.height) / 4;
  const float blank = luminance(map.at(map.width - 1, 0));
  const float middle = luminance(map.at(map.width * 3 / 8, map.height * 3 / 8));
  for (std::size_t y = 0; y < face; ++y) {
    for (std::size_t x = 1; x <= face; ++x) {
      if (luminance(map.at(map.width - x, y)) != blank ||
          luminance(map.at(map.width - x, map.height - 1 - y)) != blank)
        return false;
    }
  }
  return middle != blank;
}

class Envmap : public Task {
 public:
  Parameters parameters() override {
    return Parameters{file_parameter("image", "The latitude-longitude map", image_)} +
           production_.parameters();
  }

  Demand demand(const Shape& /*input*/, int ranks) const override {
    return production_.demand(sphere, ranks);
  }

  std::span<const std::string_view> extensions() const override { return formats; }
  bool writes_sets() const override { return true; }

  Record run(const Team& team, const Files& files, Observer& observer) override {
    production_.check(team, files, sphere, false);
    check_outputs(team, *this, {{image_}, files.outputs});
    team.on_root([&] { std::ranges::for_each(files.outputs, prepare_to_draw); });
    const Image map = load_map(team, observer);
    const EnvironmentDensity density(map, production_.recipe.points);
    production_.on_finished = [&](const SetMaker& maker) {
      powers_ = cell_powers(maker.solver()->tessellation(), density);
    };
    production_.make(team, density, "envmap", parameters(), observer);

    for (const std::string& name : files.outputs) {
      const std::string output = name_for_set(name, 0);
      const std::string extension = extension_of(output);
      if (extension == ".csv") write_table(team, output);
      if (extension == ".png") write_preview(team, output, map);
      if (extension == ".h5") production_.write(team, output, [&](hdf5::Writer& file) { put_powers(file); });
    }
    return production_.finish(team);
  }

 private:
  Image load_map(const Team& team, Observer& observer) const {
    LoadedImage loaded = load_image(team, image_, 3, 0, observer);
    const Image& map = loaded.image;
    if (loaded.cube_map || has_cube_layout(map)) {
      throw InputError(fmt::format(
          "{}: this is a cube map. Convert it to a latitude-longitude map, as exrenvmap -l does", image_));
    }
    if (std::ranges::max(map.values) < std::numeric_limits<float>::min()) {
      throw InputError(fmt::format(
          "{}: the image is blank: every pixel is black, so there is no light to sample", image_));
    }
    if (map.width / 2 > map.height + 1 || map.height > map.width / 2 + 1) {
      observer.warn(fmt::format(
          "{}: a latitude-longitude map is usually twice as wide as high; these {} x {} pixels are "
          "stretched over the sphere",
          image_, map.width, map.height));
    }
    require_memory(team, (RasterDensity::bytes_per_cell + 4) * static_cast<double>(map.width * map.height),
                   "the map", "scale it down, or run fewer ranks on each node");
    return std::move(loaded.image);
  }

  std::span<const double> direction(std::size_t light) const {
    return std::span(production_.ensemble().coordinates).subspan(3 * light, 3);
  }

  void write_table(const Team& team, const Path& path) const {
    write_in_turn(team, path, "x,y,z,r,g,b\n", std::ssize(powers_), [&](Range block, std::string& text) {
      for (auto i = block.first; i < block.last; ++i) {
        text += fmt::format("{},{}\n", fmt::join(direction(i), ","), fmt::join(powers_[i], ","));
      }
    });
  }

  void put_powers(hdf5::Writer& file) const {
    std::vector<double> flat;
    for (const Colour& power : powers_) flat.insert(flat.end(), power.begin(), power.end());
    file.put("/lights/power", {production_.recipe.points, 3}, flat);
  }

  void write_preview(const Team& team, const Path& path, const Image& map) const {
    std::vector<std::array<double, 2>> marks;
    for (std::size_t i = 0; i < powers_.size(); ++i) {
      marks.push_back(map_position({direction(i)[0], direction(i)[1], direction(i)[2]}));
    }
    marks = team.repartition(std::move(marks), team.is_root() ? production_.recipe.points : 0);
    team.on_root([&] { write_png(path, light_preview(map, marks)); });
  }

  std::string image_;
  Production production_;
  std::vector<Colour> powers_;  ///< Of the same lights as the production's points on this rank.
};

}  // namespace

std::unique_ptr<Task> make_envmap() { return std::make_unique<Envmap>(); }

}  // namespace bluecap
