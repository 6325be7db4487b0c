#include "measure/spectral/spectrum_image.hpp"

#include <cmath>

namespace bluecap {
namespace {

/// The value at k, from the line |ky|: the other half of the plane mirrors the computed one.
double value_at(std::span<const double> line, std::int64_t x, std::int64_t y) {
  return line[std::ssize(line) / 2 + (y < 0 ? -x : x)];
}

}  // namespace

std::vector<double> whole_plane(const Team& team, const Spectrum& spectrum) {
  const HalfPlane plane = spectrum.plane;
  const Spectrum all{plane, {0, plane.lines()}, team.all_gather(spectrum.values)};
  std::vector<double> whole;
  whole.reserve(4 * plane.range_x * plane.lines());
  for (std::int64_t y = -plane.range_y; y < std::max<std::int64_t>(plane.range_y, 1); ++y) {
    for (std::int64_t x = -plane.range_x; x < plane.range_x; ++x)
      whole.push_back(value_at(all.line(std::abs(y)), x, y));
  }
  return whole;
}

void draw_spectrum(const Team& team, const Spectrum& spectrum, double gain,
                   const std::function<void(std::span<const float>)>& add_row) {
  const std::int64_t side = picture_side(spectrum.plane);
  // A rectangle's frequencies lie further apart along its shorter side. Repeating those makes rings round.
  const auto frequency = [side](std::int64_t pixel, std::int64_t range) {
    return std::min((2 * range * pixel + side / 2) / side, 2 * range - 1) - range;
  };
  const std::int64_t rows_at_once = (1 << 22) / side;
  for (std::int64_t first = 0; first < side; first += rows_at_once) {
    Messages messages;
    for (std::int64_t row = first; row < std::min(first + rows_at_once, side); ++row) {
      const std::int64_t y = frequency(row, spectrum.plane.range_y);
      if (!spectrum.lines.contains(std::abs(y))) continue;
      std::vector<float> tones(side);
      for (std::int64_t column = 0; column < side; ++column)
        tones[column] = std::log2(static_cast<float>(
            1 + 0.25 * gain *
                    value_at(spectrum.line(std::abs(y)), frequency(column, spectrum.plane.range_x), y)));
      append(messages[0], row);
      append_all<float>(messages[0], tones);
    }
    messages = team.all_to_all(std::move(messages));
    team.on_root([&] {
      std::map<std::int64_t, std::vector<float>> rows;
      for (const auto& [rank, bytes] : messages) {
        for (ByteReader reader(bytes); !reader.done();)
          reader.read_all(std::span(rows.try_emplace(reader.read<std::int64_t>(), side).first->second));
      }
      for (const auto& [row, tones] : rows) add_row(tones);
    });
  }
}

}  // namespace bluecap
