#include "density/expression.hpp"

#include <fmt/format.h>
#include <muParser.h>

#include <algorithm>
#include <bit>
#include <bluecap/error.hpp>
#include <cmath>
#include <numbers>

namespace bluecap {
namespace {

/// Takes Python's ** for ^, and refuses a lone =, which muparser would read as an assignment.
std::string normalize(std::string text) {
  for (std::size_t at = 0; (at = text.find("**", at)) != std::string::npos;) text.replace(at, 2, "^");
  for (std::size_t at = 0; at < text.size(); ++at) {
    if (text[at] != '=') continue;
    const bool ends_comparison = at > 0 && std::string_view("<>!=").find(text[at - 1]) != std::string::npos;
    if (!ends_comparison && text[at + 1] != '=') throw mu::ParserError("write == to compare");
  }
  return text;
}

std::vector<double> evaluate(const std::string& expression, int dim, const Raster& grid) {
  std::array<double, 3> place{};
  mu::Parser parser;
  for (int axis = 0; axis < dim; ++axis) parser.DefineVar(std::string(1, "xyz"[axis]), &place[axis]);
  parser.DefineConst("pi", std::numbers::pi);
  parser.DefineConst("e", std::numbers::e);
  parser.DefineFun(
      "pow", +[](double base, double exponent) { return std::pow(base, exponent); });
  parser.DefineFun(
      "floor", +[](double value) { return std::floor(value); });
  parser.DefineFun(
      "ceil", +[](double value) { return std::ceil(value); });
  parser.SetExpr(normalize(expression));
  parser.Eval();
  if (parser.GetNumResults() != 1)
    throw mu::ParserError("a comma splits it in two; write decimals with a point");

  std::vector<double> values;
  values.reserve(grid.size[0] * grid.size[1] * grid.size[2]);
  const auto centre = [&](std::size_t cell) {
    return (static_cast<double>(cell) + 0.5) / static_cast<double>(grid.size[0]);
  };
  for (std::size_t z = 0; z < grid.size[2]; ++z) {
    for (std::size_t y = 0; y < grid.size[1]; ++y) {
      for (std::size_t x = 0; x < grid.size[0]; ++x) {
        place = {centre(x), centre(y), centre(z)};
        const double value = values.emplace_back(parser.Eval());
        if (value >= 0 && std::isfinite(value)) continue;
        throw InputError(fmt::format("the density '{}' is {} at ({:.4g})", expression,
                                     value < 0 ? "negative" : "not a finite number",
                                     fmt::join(place.begin(), place.begin() + dim, ", ")));
      }
    }
  }
  return values;
}

}  // namespace

std::size_t expression_resolution(int dim, std::int64_t points) {
  const double across = std::pow(static_cast<double>(points), 1.0 / dim);
  const std::size_t wanted = std::bit_ceil(static_cast<std::size_t>(4 * across));
  return dim == 3 ? std::clamp<std::size_t>(wanted, 128, 256) : std::clamp<std::size_t>(wanted, 1024, 4096);
}

Raster rasterize(const std::string& expression, int dim, std::size_t resolution) {
  Raster raster{{resolution, resolution, dim == 3 ? resolution : 1}, {}};
  std::vector<double> values;
  try {
    values = evaluate(expression, dim, raster);
  } catch (const mu::ParserError& error) {
    throw InputError(fmt::format("the density '{}' is not an expression in {}: {}", expression,
                                 dim == 3 ? "x, y and z" : "x and y", error.GetMsg()));
  }
  if (std::ranges::max(values) == 0)
    throw InputError(fmt::format("the density '{}' is zero everywhere", expression));
  return Raster::scaled_to_peak(raster.size, values);
}

}  // namespace bluecap
