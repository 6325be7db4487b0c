#pragma once

#include <array>
#include <bluecap/inside.hpp>
#include <string_view>

#include "base/image.hpp"
#include "base/inks.hpp"
#include "geometry/classes.hpp"
#include "io/input_file.hpp"

namespace bluecap {

inline constexpr std::array<std::string_view, 3> drawing_extensions{".svg", ".pdf", ".png"};

/// Dots on a sheet. Lengths are in the dots' box, whose longer side is 1; y points down.
struct Drawing {
  PointSet dots;
  double radius = 0;  ///< With 0, the dots are not drawn.
  std::vector<Polygons> cells;
  double line_width = 0;
  bool inverted = false;     ///< White on black.
  double millimetres = 200;  ///< The longer side of an SVG or a PDF.
  std::int64_t pixels = 0;   ///< The longer side of a PNG.
  std::string title;
  std::vector<double> radii = {};  ///< Of each dot, if they differ.
  bool joined = false;             ///< One stroke through the dots, as wide as they are, stands for them.
  /// If there are inks, each draws a class of the dots, and their colours multiply.
  std::vector<Ink> inks = {};
  Classes classes = {};
  /// If there are any, each cell is filled with its colour, and has no visible outline.
  std::vector<std::array<float, 3>> fills = {};

  /// A filled cell's edge is this wide, which is a pixel on most screens.
  static constexpr double seam_width = 1.0 / 2000;

  /// This is what one pen draws.
  struct Layer {
    Ink ink;
    Range dots;
    bool joined = false;
    bool has_cells = false;
  };
  /// Without inks there is one layer. With them, the outlines of the cells are a further one. Fills lie
  /// beneath all the layers.
  std::vector<Layer> layers() const;

  double radius_of(std::size_t dot) const { return radii.empty() ? radius : radii[dot]; }

  double width() const { return dots.space.extent[0]; }
  double height() const { return dots.space.extent[1]; }
};

/// Returns whether the name has one of the `drawing_extensions`.
bool is_drawing(const std::string& name);

/// Loads what drawing in this format needs, so that a broken installation fails before the work.
void prepare_to_draw(const Path& path);

/// In the format of the path's extension.
void write_drawing(const Path& path, const Drawing& drawing);

std::string to_svg(const Drawing& drawing);
Image to_image(const Drawing& drawing);

/// What the module for Cairo exports.
struct Painter {
  std::string (*to_pdf)(const Drawing&);
  Image (*to_image)(const Drawing&);
};

}  // namespace bluecap
