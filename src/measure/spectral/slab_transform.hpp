#pragma once

#include <tbb/enumerable_thread_specific.h>

#include "measure/spectral/fft.hpp"
#include "measure/spectral/slab_kernels.hpp"
#include "measure/spectral/transform.hpp"
#include "parallel/cost.hpp"
#include "parallel/slabs.hpp"

namespace bluecap {

/// The frequencies of a 2D or 3D torus up to some limit. Along each axis they are k/period, for whole numbers
/// k.
struct FrequencyBand {
  int dim;
  Position period;
  double limit;
  bool round = true;  ///< The limit is on a frequency's length, and not on each component.
  std::array<std::int64_t, 3> least_ranges{};  ///< Which it has along each axis, whatever the limit.

  /// The largest |k| along an axis.
  std::int64_t range(int axis) const {
    return std::max(static_cast<std::int64_t>(limit * period[axis] * (1 + 1e-12)), least_ranges[axis]);
  }

  /// Its columns are the plane's lines.
  static FrequencyBand of(const HalfPlane& plane) {
    return {2, {plane.period[0], plane.period[1], 1}, 0, false, {plane.range_x, plane.range_y, 0}};
  }
};

/// The frequencies that differ only along the first axis. As F(−k) = conj F(k), there are columns only where
/// the last component is not negative.
struct FrequencyColumn {
  std::array<std::int64_t, 3> k;  ///< k[0] is the column's reach: it runs from −k[0] to k[0].
  double across2;                 ///< The squared length of the frequency's other components.
  int copies;                     ///< 2 if it stands for its mirror image too, or else 1.
};

/// F(ξ) = Σ exp(−2πi ξ·x) in a band, by a non-uniform FFT, and the gradient of its adjoint. The ranks share
/// out slabs of the fine grid, which never exists whole, and then columns of frequencies. No result depends
/// on the ranks or the threads. Plan once, execute often. Operations are collective, and the observer can
/// cancel them.
class SlabTransform {
 public:
  using Complex = std::complex<double>;

  enum class Accuracy {
    rough,  ///< An error of about 3·10⁻⁵ in F/√n, on a grid that is barely finer than the band.
    fine,   ///< About 3·10⁻⁸.
    exact,  ///< Below 10⁻¹¹. There is no gradient.
  };

  /// The slabs get the points within `halo` of them too.
  SlabTransform(Team team, const FrequencyBand& band, Accuracy accuracy, double halo = 0);

  const std::vector<FrequencyColumn>& columns() const { return columns_; }
  /// This rank's.
  Range own_columns() const { return team_.share(std::ssize(columns_)); }
  Slabs& slabs() { return slabs_; }

  /// Whether this rank has too few slabs to give each thread its own, so that they work on one together.
  bool threads_share_slabs() const;
  /// Works on this rank's slabs: one at a time if the threads share them, and otherwise side by side.
  void for_each_slab(Observer& observer, const std::function<void(std::int64_t slab)>& work);

  /// Takes the values of one column, in order. It is called once for each of a rank's columns, from any
  /// thread.
  using ColumnUse = std::function<void(std::int64_t column, std::span<Complex> values)>;

  /// The ranks give consecutive stretches of the set, in [0, period].
  void transform(std::span<const double> coordinates, const ColumnUse& use, Observer& observer,
                 Carrier carrier = {});

  /// The same, but `filter` replaces F by some G with the same symmetry. Each copy of a point in slabs() then
  /// gets its part of the gradient of Σ G(ξ) exp(2πi ξ·x) there. `add_more(slab)` may add to those.
  void filter(std::span<const double> coordinates, const ColumnUse& filter,
              const std::function<void(std::int64_t)>& add_more, Observer& observer);

  /// The memory that a plan takes on a rank for so many points, as in Cost.
  static double bytes(const FrequencyBand& band, Accuracy accuracy, std::int64_t points, Ranks ranks);
  static std::int64_t slab_count(const FrequencyBand& band, Accuracy accuracy);

 private:
  /// The fine grid.
  struct Layout {
    Layout(const FrequencyBand& band, Accuracy accuracy);

    int taps;
    std::array<std::int64_t, 3> size{1, 1, 1};
    double oversampling = 0;  ///< The least of any axis.
    int slab_planes;
    std::int64_t rows;    ///< In a plane.
    std::int64_t length;  ///< Of a row.
    std::int64_t pitch;
    std::int64_t spectrum_size;  ///< Of a plane, rounded up to keep the next aligned.
  };

  /// A thread's.
  struct Workspace {
    FftArray<double> grid;
    FftArray<Complex> spectra;  ///< Of a batch of planes.
    FftArray<Complex> column;
    FftArray<Complex> transformed;
  };

  void find_columns();
  Range planes_of(int rank) const;
  std::int64_t stride_of(int rank) const;
  SlabGrid grid_of(std::int64_t slab, const Workspace& workspace) const;
  /// Cuts work within a slab into one part for each of the threads on it.
  void in_parts(std::int64_t count, const std::function<void(Range)>& work) const;
  void spread_slabs(std::span<const double> coordinates, Observer& observer);
  void spread_slab(std::int64_t slab);
  void send_columns();
  void use_column(std::int64_t column, const ColumnUse& use, bool write_back);
  void return_columns();
  void interpolate_slab(std::int64_t slab);

  Team team_;
  FrequencyBand band_;
  Layout layout_;
  SpreadingKernel kernel_;
  Slabs slabs_;
  PlaneFft plane_fft_;
  Fft column_fft_;
  std::array<std::vector<double>, 3> corrections_;
  std::vector<FrequencyColumn> columns_;
  std::vector<std::int64_t> column_places_;  ///< In a plane's spectrum.
  Carrier carrier_;                          ///< Of the transform at work.
  std::int64_t stride_;
  FftArray<Complex> halfway_{0};   ///< For each column, `stride_` apart, its values on this rank's planes.
  std::vector<Complex> incoming_;  ///< The same from each other rank, for this rank's columns.
  // For each other rank, in cache lines: its columns in halfway_, and its planes in incoming_.
  std::vector<Range> outgoing_parts_;
  std::vector<Range> incoming_parts_;
  tbb::enumerable_thread_specific<Workspace> workspaces_;
};

}  // namespace bluecap
