#include "samplers/lights.hpp"

namespace bluecap {

// Every sample carries the same luminance, in the tint of its pixel. The tints are summed as integers, so
// that their total does not depend on the ranks.
std::vector<double> cell_powers(const Tessellation& tessellation, const Image& map) {
  constexpr double steps = 0x1p26;
  // A cell's colour comes from at most this many of its samples. Looking up all would add a tenth to the run.
  constexpr int most_tints = 64;
  using Tint = std::array<std::int64_t, 3>;
  const std::vector<Tint> tints = collect(tessellation, [&](const Cell& cell) {
    Colour sum{};
    const int count = std::min(cell.capacity, most_tints);
    for (int i = 0; i < count; ++i) {
      const int slot = i * cell.capacity / count;
      const Colour tint = tint_of(map, tessellation.frame().decode(cell.sample(slot, tessellation.frame())));
      for (int channel = 0; channel < 3; ++channel) sum[channel] += tint[channel] * steps / count;
    }
    // At least one step, so that a colour which no sample happened on is shared out evenly.
    return Tint{std::llround(sum[0]) + 1, std::llround(sum[1]) + 1, std::llround(sum[2]) + 1};
  });

  Tint total{};
  for (const Tint& tint : tints) std::ranges::transform(total, tint, total.begin(), std::plus());
  tessellation.team().sum(total);
  const Colour whole = power_of(map);
  std::vector<double> powers(3 * tints.size());
  for (std::size_t i = 0; i < tints.size(); ++i) {
    for (int channel = 0; channel < 3; ++channel) {
      powers[3 * i + channel] =
          whole[channel] * static_cast<double>(tints[i][channel]) / static_cast<double>(total[channel]);
    }
  }
  return powers;
}

}  // namespace bluecap
