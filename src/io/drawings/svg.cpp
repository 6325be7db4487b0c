#include <fmt/format.h>

#include "io/drawings/drawing.hpp"

namespace bluecap {
namespace {

/// Any bytes as XML text. What is not printable ASCII becomes a question mark, as a file's name need not be
/// valid UTF-8.
std::string escape(std::string_view text) {
  std::string escaped;
  for (const char c : text) {
    if (std::string_view("<>&\"'").find(c) != std::string_view::npos) {
      escaped += fmt::format("&#{};", static_cast<int>(c));
    } else {
      escaped += c >= ' ' && c <= '~' ? c : '?';
    }
  }
  return escaped;
}

}  // namespace

// One user unit is a millimetre. There is no white sheet, which a plotter would draw.
std::string to_svg(const Drawing& drawing) {
  const double scale = drawing.millimetres;
  const int digits = std::max(0, 6 - static_cast<int>(std::log10(scale)));
  const auto mm = [&](double length) { return fmt::format("{:.{}f}", length * scale, digits); };
  const std::string_view ink = drawing.inverted ? "white" : "black";
  std::string svg = fmt::format(
      "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n"
      "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{0:.7g}mm\" height=\"{1:.7g}mm\" viewBox=\"0 0 "
      "{0:.7g} {1:.7g}\">\n"
      "<title>{2}</title>\n",
      drawing.width() * scale, drawing.height() * scale, escape(drawing.title));
  auto out = std::back_inserter(svg);
  if (drawing.inverted) svg += "<rect id=\"sheet\" width=\"100%\" height=\"100%\" fill=\"black\"/>\n";
  if (!drawing.lines.empty()) {
    fmt::format_to(
        out, "<g id=\"cells\" fill=\"none\" stroke=\"{}\" stroke-width=\"{}\" stroke-linecap=\"round\">\n",
        ink, mm(drawing.line_width));
    for (const auto& [from, to] : drawing.lines) {
      fmt::format_to(out, "<path d=\"M{} {}L{} {}\"/>\n", mm(from.x), mm(from.y), mm(to.x), mm(to.y));
    }
    svg += "</g>\n";
  }
  if (drawing.joined) {
    fmt::format_to(out,
                   R"(<path id="line" fill="none" stroke="{}" stroke-width="{}" stroke-linecap="round" )"
                   R"(stroke-linejoin="round" d=")",
                   ink, mm(2 * drawing.radius));
    for (std::size_t i = 0; i < drawing.dots.size(); ++i)
      fmt::format_to(out, "{}{} {}\n", i == 0 ? 'M' : 'L', mm(drawing.dots[i][0]), mm(drawing.dots[i][1]));
    return svg + "\"/>\n</svg>\n";
  }
  fmt::format_to(out, "<g id=\"dots\" fill=\"{}\">\n", ink);
  for (std::size_t i = 0; i < drawing.dots.size(); ++i) {
    fmt::format_to(out, "<circle cx=\"{}\" cy=\"{}\" r=\"{}\"/>\n", mm(drawing.dots[i][0]),
                   mm(drawing.dots[i][1]), mm(drawing.radius_of(i)));
  }
  return svg + "</g>\n</svg>\n";
}

}  // namespace bluecap
