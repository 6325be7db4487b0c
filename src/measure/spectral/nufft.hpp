#pragma once

#include <vector>

#include "base/pages.hpp"
#include "measure/spectral/fft.hpp"
#include "measure/spectral/spreader.hpp"
#include "measure/spectral/transform.hpp"

namespace bluecap {

/// The same values as exact_transform, by a type-1 non-uniform FFT: spread, transform, and divide by the
/// kernel's transform. Plan once, execute often.
///
/// The fine grid never exists whole. Bands of it, at fixed x, are spread and transformed along y while they
/// are in the cache, and only the wanted frequencies are kept. The ranks share out the bands, then swap
/// their results so that each transforms its own lines along x.
class Nufft {
 public:
  Nufft(Team team, HalfPlane plane);

  /// Collective. The ranks give consecutive stretches of the set.
  void operator()(const PointSet& share, const LineSink& sink, Observer& observer);

  /// Weights each point by the cosine or the sine of 2π · frequency · y.
  struct Carrier {
    std::int64_t frequency = 0;
    bool sine = false;
  };
  /// The same in two steps, for several transforms of one 2D set. Collective.
  void load(const PointSet& share);
  void transform(Carrier carrier, const LineSink& sink, Observer& observer);

  /// The memory that a plan and a set take on one of `ranks` ranks.
  static double bytes(HalfPlane plane, std::int64_t points, int ranks);

 private:
  using Complex = std::complex<double>;
  static constexpr int band_rows = 32;

  Range rows_of(int rank) const;
  PointSet deal_by_rows(const PointSet& share) const;
  void sort_splats(const PointSet& points);
  void weigh(std::span<Splat> splats, Carrier carrier) const;
  void transform_bands(Range bands, Carrier carrier);
  void transform_lines(Range lines, const Messages& others, const LineSink& sink) const;
  void transform_1d(const PointSet& share, const LineSink& sink) const;

  Team team_;
  HalfPlane plane_;
  std::int64_t size_x_;  ///< The rows of the fine grid.
  std::int64_t size_y_;  ///< Its columns.
  Range rows_;           ///< This rank's.
  Spreader spreader_;
  Fft fft_x_;
  Fft fft_y_;
  std::vector<double> correction_x_;  ///< For each |kx|.
  std::vector<double> correction_y_;
  std::vector<Splat> splats_;              ///< By the bands that they touch.
  std::vector<std::int64_t> band_starts_;  ///< In splats_.
  bool weighted_ = false;                  ///< Whether a carrier has replaced the splats' strengths of 1.
  std::int64_t stride_;
  Pages pages_;
  Complex* halfway_;  ///< For each ky, `stride_` apart, twice the transforms of this rank's rows.
};

}  // namespace bluecap
