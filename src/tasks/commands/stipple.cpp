#include <fmt/format.h>

#include "io/drawings/drawing.hpp"
#include "io/points/point_writer.hpp"
#include "parallel/memory.hpp"
#include "tasks/production/production.hpp"
#include "tasks/settings.hpp"

namespace bluecap {
namespace {

constexpr Space sheet{Domain::box, 2};
constexpr std::int64_t most_pixels = 32'000;  // Cairo's limit on a side

bool is_drawing(const std::string& name) {
  return std::ranges::count(drawing_extensions, extension_of(name)) > 0;
}

class Stipple : public Task {
 public:
  Parameters parameters() override {
    return Parameters{file_parameter("image", "The picture", image_)} + production_.parameters() +
           tone_parameters(tone_) +
           Parameters{
               choice_parameter("method", "ccvt, or for comparison lloyd or random",
                                production_.recipe.method, std::span(method_names).first(3)),
               real_parameter("size", "MM", "The longer side of an SVG or a PDF, in millimetres",
                              millimetres_, 1, 5000),
               real_parameter("radius", "MM",
                              "The dots' radius; by default it gives the picture's overall tone", radius_,
                              1e-4, 1000),
               integer_parameter("pixels", "P", "The longer side of a PNG; by default it suits the dots",
                                 pixels_, 1, most_pixels),
               flag_parameter("cells", "Draw the dots' Voronoi cells too", cells_)};
  }

  Demand demand(const Shape& /*input*/, int ranks) const override { return production_.demand(sheet, ranks); }

  std::span<const std::string_view> extensions() const override {
    static const std::vector<std::string_view> all = [] {
      std::vector<std::string_view> both(drawing_extensions.begin(), drawing_extensions.end());
      both.insert(both.end(), point_extensions.begin(), point_extensions.end());
      return both;
    }();
    return all;
  }
  bool writes_sets() const override { return true; }

  Record run(const Team& team, const Files& files, Observer& observer) override {
    production_.check(team, files, sheet, false);
    check_outputs(team, *this, {{image_}, files.outputs});
    team.on_root([&] { std::ranges::for_each(files.outputs, prepare_to_draw); });

    const std::int64_t dots = production_.recipe.points;
    const auto density = density_of(team, load_ink(team, image_, tone_, dots, observer), sheet);
    Drawing drawing = blank_drawing(*density);
    if (std::ranges::any_of(files.outputs, [](const auto& name) { return extension_of(name) == ".png"; })) {
      require_memory(team, 7 * Geometry(density->space()).measure() * std::pow(drawing.pixels, 2), "the PNG",
                     "lower --pixels");
    }
    production_.make(team, *density, "stipple", parameters(), observer);

    if (std::ranges::any_of(files.outputs, is_drawing)) {
      drawing.dots.coordinates =
          team.repartition(production_.ensemble().coordinates, team.is_root() ? 2 * dots : 0);
      if (cells_ && team.is_root()) drawing.lines = cell_outlines(drawing.dots);
    }
    for (const std::string& output : files.outputs) {
      if (is_drawing(output)) {
        team.on_root([&] { write_drawing(name_for_set(output, 0), drawing); });
      } else {
        production_.write(team, output, [&](hdf5::Writer& file) {
          file.set_attributes("/", {{"radius", drawing.radius * millimetres_}});
        });
      }
    }
    Record figures = production_.finish(team);
    figures.emplace_back("radius_mm", drawing.radius * millimetres_);
    return figures;
  }

 private:
  Drawing blank_drawing(const Density& density) const {
    const double radius =
        radius_ ? *radius_ / millimetres_ : dot_radius(*density.raster(), production_.recipe.points);
    return {.dots = {density.space(), {}},
            .radius = radius,
            .lines = {},
            .line_width = radius / 4,
            .inverted = tone_.invert,
            .millimetres = millimetres_,
            .pixels = pixels_.value_or(std::llround(std::clamp(3 / radius, 2000.0, 8000.0))),
            .title = Path(image_).filename().string()};
  }

  std::string image_;
  Production production_;
  Tone tone_;
  double millimetres_ = 200;
  std::optional<double> radius_;
  std::optional<std::int64_t> pixels_;
  bool cells_ = false;
};

}  // namespace

std::unique_ptr<Task> make_stipple() { return std::make_unique<Stipple>(); }

}  // namespace bluecap
