#include "io/drawings/drawing.hpp"

#include "base/assert.hpp"
#include "io/images/write_png.hpp"
#include "io/module.hpp"
#include "io/output_file.hpp"

namespace bluecap {

std::vector<Drawing::Layer> Drawing::layers() const {
  BLUECAP_ASSERT(inks.size() == classes.counts.size());
  if (inks.empty())
    return {{inverted ? Ink{"white", {1, 1, 1}} : Ink{"black", {}},
             {0, std::ssize(dots)},
             joined,
             !lines.empty()}};
  std::vector<Layer> all;
  for (std::size_t i = 0; i < inks.size(); ++i)  // a stroke needs two dots
    all.push_back({inks[i], classes.points_of(i), joined && classes.counts[i] > 1});
  if (!lines.empty()) all.push_back({.ink = {"cells", {}}, .dots = {}, .has_lines = true});
  return all;
}

std::vector<std::array<Vector2, 2>> cell_outlines(const PointSet& points) {
  const KdTree tree(points);
  std::vector<std::array<Vector2, 2>> lines;
  VoronoiCell cell;
  for (const KdTree::Entry& site : tree.entries()) {
    cell.cut_out(tree, site);
    const auto& sides = cell.sides();
    const auto corner = [&](std::size_t i) {
      const Vector2 offset = sides[i % sides.size()].corner;
      return Vector2{site.place[0] + offset.x, site.place[1] + offset.y};
    };
    for (std::size_t i = 0; i < sides.size(); ++i) {
      if (std::pair(sides[i].neighbour.x, sides[i].neighbour.y) > std::pair(0.0, 0.0))
        lines.push_back({corner(i), corner(i + 1)});
    }
  }
  return lines;
}

void prepare_to_draw(const Path& path) {
  if (extension_of(path) == ".png" || extension_of(path) == ".pdf") open_module("cairo");
}

Image to_image(const Drawing& drawing) { return load_module<Painter>("cairo").to_image(drawing); }

void write_drawing(const Path& path, const Drawing& drawing) {
  const std::string extension = extension_of(path);
  if (extension == ".png") return write_png(path, to_image(drawing));
  write_file(path, extension == ".svg" ? to_svg(drawing) : load_module<Painter>("cairo").to_pdf(drawing));
}

}  // namespace bluecap
