#include <cairo-pdf.h>
#include <cairo.h>
#include <fmt/format.h>

#include <bluecap/error.hpp>
#include <memory>
#include <numbers>

#include "io/drawings/drawing.hpp"

namespace bluecap {
namespace {

using Surface = std::unique_ptr<cairo_surface_t, void (*)(cairo_surface_t*)>;
using Context = std::unique_ptr<cairo_t, void (*)(cairo_t*)>;

void check(cairo_status_t status) {
  if (status != CAIRO_STATUS_SUCCESS)
    throw Error(fmt::format("cannot draw: {}", cairo_status_to_string(status)));
}

/// Draws in the surface's units, of which the longer side has `scale`.
void paint(const Drawing& drawing, const Drawing::Layer& layer, cairo_t* pen, double scale) {
  cairo_set_source_rgb(pen, layer.ink.colour[0], layer.ink.colour[1], layer.ink.colour[2]);
  cairo_set_tolerance(pen, 0.002 * drawing.radius * scale);  // the default leaves small dots short of ink
  cairo_set_line_width(pen, drawing.line_width * scale);
  cairo_set_line_cap(pen, CAIRO_LINE_CAP_ROUND);
  for (std::size_t i = 0; layer.has_lines && i < drawing.lines.size(); ++i) {
    const auto& [from, to] = drawing.lines[i];
    cairo_move_to(pen, from.x * scale, from.y * scale);
    cairo_line_to(pen, to.x * scale, to.y * scale);
    cairo_stroke(pen);
  }
  for (auto i = layer.dots.first; i < layer.dots.last; ++i) {
    if (layer.joined) {
      cairo_line_to(pen, drawing.dots[i][0] * scale, drawing.dots[i][1] * scale);
      continue;
    }
    cairo_arc(pen, drawing.dots[i][0] * scale, drawing.dots[i][1] * scale, drawing.radius_of(i) * scale, 0,
              2 * std::numbers::pi);
    cairo_fill(pen);
  }
  if (layer.joined) {
    cairo_set_line_width(pen, 2 * drawing.radius * scale);
    cairo_set_line_join(pen, CAIRO_LINE_JOIN_ROUND);
    cairo_stroke(pen);
  }
  check(cairo_status(pen));
}

std::string draw_pdf(const Drawing& drawing) {
  const double scale = drawing.millimetres * 72 / 25.4;
  std::string bytes;
  const auto collect = [](void* target, const unsigned char* data, unsigned size) {
    static_cast<std::string*>(target)->append(data, data + size);
    return CAIRO_STATUS_SUCCESS;
  };
  const Surface surface(
      cairo_pdf_surface_create_for_stream(collect, &bytes, drawing.width() * scale, drawing.height() * scale),
      cairo_surface_destroy);
  const Context context(cairo_create(surface.get()), cairo_destroy);
  cairo_t* const pen = context.get();
  if (drawing.inverted) cairo_paint(pen);  // a new pen is black
  for (const Drawing::Layer& layer : drawing.layers()) {
    if (drawing.inks.empty()) {
      paint(drawing, layer, pen, scale);
      continue;
    }
    // As a group, an ink does not darken itself where its own dots overlap.
    cairo_push_group(pen);
    cairo_set_operator(pen, CAIRO_OPERATOR_OVER);
    paint(drawing, layer, pen, scale);
    cairo_pop_group_to_source(pen);
    cairo_set_operator(pen, CAIRO_OPERATOR_MULTIPLY);
    cairo_paint(pen);
  }
  check(cairo_status(pen));
  cairo_surface_finish(surface.get());
  check(cairo_surface_status(surface.get()));
  return bytes;
}

Image draw_image(const Drawing& drawing) {
  const auto scale = static_cast<double>(drawing.pixels);
  const auto side = [&](double length) {
    return static_cast<std::size_t>(std::max(std::lround(length * scale), 1L));
  };
  Image image{side(drawing.width()), side(drawing.height()), drawing.inks.empty() ? 1U : 3U, {}};
  image.values.assign(image.width * image.height * image.channels, 1);
  for (const Drawing::Layer& layer : drawing.layers()) {
    const Surface surface(cairo_image_surface_create(CAIRO_FORMAT_A8, static_cast<int>(image.width),
                                                     static_cast<int>(image.height)),
                          cairo_surface_destroy);
    paint(drawing, layer, Context(cairo_create(surface.get()), cairo_destroy).get(), scale);
    cairo_surface_flush(surface.get());
    for (std::size_t y = 0; y < image.height; ++y) {
      const unsigned char* const row =
          cairo_image_surface_get_data(surface.get()) + y * cairo_image_surface_get_stride(surface.get());
      for (std::size_t x = 0; x < image.width; ++x) {
        const float cover = static_cast<float>(row[x]) / 255;
        for (std::size_t c = 0; c < image.channels; ++c)
          image.at(x, y)[c] *=
              drawing.inverted ? cover : 1 - cover * static_cast<float>(1 - layer.ink.colour[c]);
      }
    }
  }
  return image;
}

}  // namespace

extern "C" BLUECAP_API const Painter bluecap_module{draw_pdf, draw_image};

}  // namespace bluecap
