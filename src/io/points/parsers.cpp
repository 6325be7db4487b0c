#include "io/points/parsers.hpp"

#include <fmt/format.h>

namespace bluecap {

void drop_zero_depth(ParsedPoints& points) {
  std::vector<double>& all = points.coordinates;
  for (std::size_t i = 2; points.dim == 3 && i < all.size(); i += 3) {
    if (all[i] != 0) return;
  }
  if (points.dim != 3) return;
  for (std::size_t i = 0; i < all.size() / 3 * 2; ++i) all[i] = all[i + i / 2];
  all.resize(all.size() / 3 * 2);
  points.dim = 2;
}

void hold(ParsedPoints parsed, RawPoints& raw) {
  raw.set_shape({parsed.sets, std::ssize(parsed.coordinates) / parsed.dim / parsed.sets, parsed.dim});
  raw.lines = std::move(parsed.lines);
  raw.geographic = parsed.geographic;
  raw.space = parsed.space;
  raw.region = parsed.region;
  raw.reference = std::move(parsed.reference);
  raw.warnings = std::move(parsed.warnings);
  raw.read = [all = std::move(parsed.coordinates), dim = raw.dim](Range points) {
    return std::vector(all.begin() + points.first * dim, all.begin() + points.last * dim);
  };
}

}  // namespace bluecap
