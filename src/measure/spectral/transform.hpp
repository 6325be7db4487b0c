#pragma once

#include <bluecap/points.hpp>
#include <complex>
#include <functional>
#include <span>

#include "parallel/team.hpp"

namespace bluecap {

/// The integer frequencies that are computed. The transform of real points has F(−ξ) = conj F(ξ), so they
/// are the lines ξy = 0 … N, each of ξx = −N … N. A 1D set has the one line ξy = 0.
struct HalfPlane {
  int dim = 2;
  std::int64_t range = 0;  ///< N

  std::int64_t lines() const { return dim == 2 ? range + 1 : 1; }
  std::int64_t width() const { return 2 * range + 1; }
};

/// Takes the line ξy of a transform. It is called once for each of a rank's lines, from any thread.
using LineSink = std::function<void(std::int64_t, std::span<const std::complex<double>>)>;

/// F(ξ) = Σ exp(−2πi ξ·x), equation 3 of Schlömer and Deussen, on this rank's even share of the lines.
void exact_transform(const Team& team, const PointSet& points, HalfPlane plane, const LineSink& sink);

}  // namespace bluecap
