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

void check(cairo_status_t status) {
  if (status != CAIRO_STATUS_SUCCESS)
    throw Error(fmt::format("cannot draw: {}", cairo_status_to_string(status)));
}

/// Draws in the surface's units, of which the longer side has `scale`.
void paint(const Drawing& drawing, cairo_surface_t* surface, double scale, bool with_sheet) {
  const std::unique_ptr<cairo_t, void (*)(cairo_t*)> context(cairo_create(surface), cairo_destroy);
  cairo_t* const pen = context.get();
  const double ink = drawing.inverted ? 1 : 0;
  if (with_sheet) {
    cairo_set_source_rgb(pen, 1 - ink, 1 - ink, 1 - ink);
    cairo_paint(pen);
  }
  cairo_set_source_rgb(pen, ink, ink, ink);
  cairo_set_tolerance(pen, 0.002 * drawing.radius * scale);  // the default leaves small dots short of ink
  cairo_set_line_width(pen, drawing.line_width * scale);
  cairo_set_line_cap(pen, CAIRO_LINE_CAP_ROUND);
  for (const auto& [from, to] : drawing.lines) {
    cairo_move_to(pen, from.x * scale, from.y * scale);
    cairo_line_to(pen, to.x * scale, to.y * scale);
    cairo_stroke(pen);
  }
  for (std::size_t i = 0; i < drawing.dots.size(); ++i) {
    if (drawing.joined) {
      cairo_line_to(pen, drawing.dots[i][0] * scale, drawing.dots[i][1] * scale);
      continue;
    }
    cairo_arc(pen, drawing.dots[i][0] * scale, drawing.dots[i][1] * scale, drawing.radius_of(i) * scale, 0,
              2 * std::numbers::pi);
    cairo_fill(pen);
  }
  if (drawing.joined) {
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
  paint(drawing, surface.get(), scale, drawing.inverted);
  cairo_surface_finish(surface.get());
  check(cairo_surface_status(surface.get()));
  return bytes;
}

Image draw_image(const Drawing& drawing) {
  const auto scale = static_cast<double>(drawing.pixels);
  const auto side = [&](double length) {
    return static_cast<std::size_t>(std::max(std::lround(length * scale), 1L));
  };
  Image image{side(drawing.width()), side(drawing.height()), 1, {}};
  const Surface surface(cairo_image_surface_create(CAIRO_FORMAT_A8, static_cast<int>(image.width),
                                                   static_cast<int>(image.height)),
                        cairo_surface_destroy);
  paint(drawing, surface.get(), scale, false);
  cairo_surface_flush(surface.get());
  image.values.reserve(image.width * image.height);
  for (std::size_t y = 0; y < image.height; ++y) {
    const unsigned char* const row =
        cairo_image_surface_get_data(surface.get()) + y * cairo_image_surface_get_stride(surface.get());
    for (std::size_t x = 0; x < image.width; ++x) {
      const float cover = static_cast<float>(row[x]) / 255;
      image.values.push_back(drawing.inverted ? cover : 1 - cover);
    }
  }
  return image;
}

}  // namespace

extern "C" BLUECAP_API const Painter bluecap_module{draw_pdf, draw_image};

}  // namespace bluecap
