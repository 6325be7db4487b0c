#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <queue>
#include <vector>

/// Section 3 of Balzer et al. as it is printed, on the unit torus: the oracle of the tests and the baseline
/// of the benchmark. It shares nothing with the solver.
namespace bluecap::plain {

using Vec = std::array<double, 2>;

struct Site {
  Vec place;
  std::vector<Vec> samples;
};

inline Vec offset(const Vec& to, const Vec& from) {
  return {to[0] - from[0] - std::rint(to[0] - from[0]), to[1] - from[1] - std::rint(to[1] - from[1])};
}

inline double distance2(const Vec& a, const Vec& b) {
  const Vec d = offset(a, b);
  return d[0] * d[0] + d[1] * d[1];
}

/// The body of Algorithm 1's loop over pairs. Returns whether it swapped.
inline bool swap_between(Site& a, Site& b) {
  const auto heap = [](const Site& own, const Site& other) {
    std::vector<std::pair<double, std::size_t>> keys;
    keys.reserve(own.samples.size());
    for (const Vec& x : own.samples)
      keys.emplace_back(distance2(x, own.place) - distance2(x, other.place), keys.size());
    return std::priority_queue(std::less(), std::move(keys));
  };
  auto of_a = heap(a, b);
  auto of_b = heap(b, a);
  bool swapped = false;
  for (; !of_a.empty() && !of_b.empty() && of_a.top().first + of_b.top().first > 1e-15;
       of_a.pop(), of_b.pop()) {
    std::swap(a.samples[of_a.top().second], b.samples[of_b.top().second]);
    swapped = true;
  }
  return swapped;
}

/// One pass over all pairs. Returns whether it swapped.
inline bool swap_all(std::vector<Site>& sites) {
  bool swapped = false;
  for (std::size_t i = 0; i < sites.size(); ++i) {
    for (std::size_t j = i + 1; j < sites.size(); ++j) swapped |= swap_between(sites[i], sites[j]);
  }
  return swapped;
}

inline void move_to_centroid(Site& site) {
  Vec sum{};
  for (const Vec& x : site.samples) {
    for (int axis = 0; axis < 2; ++axis) sum[axis] += offset(x, site.place)[axis];
  }
  for (int axis = 0; axis < 2; ++axis) {
    site.place[axis] += sum[axis] / static_cast<double>(site.samples.size());
    site.place[axis] -= std::floor(site.place[axis]);
  }
}

/// Steps 1 to 3, until equilibrium.
inline void optimize(std::vector<Site>& sites) {
  while (swap_all(sites)) std::ranges::for_each(sites, move_to_centroid);
}

/// The mean of equation 3 over the samples.
inline double mean_energy(const std::vector<Site>& sites) {
  double sum = 0;
  double count = 0;
  for (const Site& site : sites) {
    for (const Vec& x : site.samples) sum += distance2(x, site.place);
    count += static_cast<double>(site.samples.size());
  }
  return sum / count;
}

/// Step 0: random sites, and a grid of samples dealt out to them at random. n × capacity must be a square.
template <class Engine>
std::vector<Site> random_start(int n, int capacity, Engine engine) {
  const auto side = static_cast<int>(std::lround(std::sqrt(n * capacity)));
  std::vector<Vec> samples;
  for (int y = 0; y < side; ++y) {
    for (int x = 0; x < side; ++x) samples.push_back({(x + 0.5) / side, (y + 0.5) / side});
  }
  std::ranges::shuffle(samples, engine);
  std::vector<Site> sites;
  for (auto first = samples.begin(); first != samples.end(); first += capacity)
    sites.push_back({*first, {first, first + capacity}});
  return sites;
}

}  // namespace bluecap::plain
