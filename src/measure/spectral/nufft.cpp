#include "measure/spectral/nufft.hpp"

#include <numbers>
#include <numeric>

#include "parallel/cancellable.hpp"

namespace bluecap {
namespace {

constexpr int taps = Spreader::taps;

/// With 16 taps, a grid 1.5 times finer than the frequencies aliases less than 1e-12 of any peak.
std::int64_t grid_size(std::int64_t range) { return Fft::good_length(std::max<std::int64_t>(3 * range, 64)); }

/// Of the axis that has less.
double oversampling(HalfPlane plane) {
  const auto along = [](std::int64_t range) {
    return static_cast<double>(grid_size(range)) / static_cast<double>(2 * range);
  };
  return plane.dim == 1 ? along(plane.range_x) : std::min(along(plane.range_x), along(plane.range_y));
}

/// Cuts `count` items into a few blocks for each thread, so that each block can afford its own buffers. It
/// has `most` at most, so that a stop is prompt.
std::int64_t block_size(std::int64_t count, std::int64_t most) {
  return std::min(count / (thread_count() == 1 ? 1 : 4 * thread_count()) + 1, most);
}

}  // namespace

Nufft::Nufft(Team team, HalfPlane plane)
    : team_(std::move(team)),
      plane_(plane),
      size_x_(grid_size(plane.range_x)),
      size_y_(grid_size(plane.range_y)),
      rows_(rows_of(team_.rank())),
      spreader_(oversampling(plane)),
      fft_x_(size_x_),
      fft_y_(size_y_),
      correction_x_(spreader_.kernel().corrections(plane.range_x, size_x_)),
      correction_y_(spreader_.kernel().corrections(plane.range_y, size_y_)),
      stride_(rows_.size() + 4),  // not a power of two, which would crowd the cache's sets
      pages_(plane.lines() * stride_ * sizeof(Complex)),
      halfway_(pages_.as<Complex>()) {}

double Nufft::bytes(HalfPlane plane, std::int64_t points, int ranks) {
  const double halfway =
      16.0 * static_cast<double>(plane.lines()) * static_cast<double>(grid_size(plane.range_x));
  return ((ranks == 1 ? 1 : 3) * halfway + 80 * static_cast<double>(points)) / ranks;
}

Range Nufft::rows_of(int rank) const {
  const Range bands = Partition{size_x_ / band_rows, team_.size()}[rank];
  return {bands.first * band_rows, bands.last * band_rows};
}

/// The points that touch this rank's rows, in the order of the set.
PointSet Nufft::deal_by_rows(const PointSet& share) const {
  const Partition bands{size_x_ / band_rows, team_.size()};
  Messages messages;
  for (std::size_t i = 0; i < share.size(); ++i) {
    const std::int64_t row = Spreader::place(share[i][0], size_x_).first;
    const auto first = static_cast<int>(bands.owner(row / band_rows));
    const auto last = static_cast<int>(bands.owner((row + taps - 1) % size_x_ / band_rows));
    append_all(messages[first], std::span(share[i], 2));
    if (last != first) append_all(messages[last], std::span(share[i], 2));
  }
  return {share.space, unpack<double>(team_.all_to_all(std::move(messages)))};
}

void Nufft::sort_splats(const PointSet& points) {
  const std::int64_t bands = size_x_ / band_rows;
  const auto for_each_part = [&](const auto& use) {
    for (std::size_t i = 0; i < points.size(); ++i) {
      const auto [row, down] = Spreader::place(points[i][0], size_x_);
      for (std::int64_t band = row / band_rows; band <= (row + taps - 1) / band_rows; ++band) {
        const std::int64_t turn = band == bands ? size_x_ : 0;
        if (rows_.contains(band * band_rows - turn)) use(band == bands ? 0 : band, i, row - turn, down);
      }
    }
  };
  band_starts_.assign(bands + 2, 0);
  for_each_part([&](std::int64_t band, auto...) { ++band_starts_[band + 2]; });
  std::partial_sum(band_starts_.begin(), band_starts_.end(), band_starts_.begin());
  splats_.resize(band_starts_.back());
  for_each_part([&](std::int64_t band, std::size_t i, std::int64_t row, double down) {
    const auto [column, across] = Spreader::place(points[i][1], size_y_);
    splats_[band_starts_[band + 1]++] = {{static_cast<std::int32_t>(row), column}, {down, across}};
  });
}

void Nufft::weigh(std::span<Splat> splats, Carrier carrier) const {
  const double turn = 2 * std::numbers::pi / static_cast<double>(size_y_);
  for (Splat& splat : splats) {
    // Whole turns are taken off first, so that the angle keeps its precision.
    const auto cells = static_cast<double>(carrier.frequency * (splat.first[1] + taps / 2 - 1) % size_y_);
    const double angle = turn * (cells + static_cast<double>(carrier.frequency) * (splat.offset[1] + 1) / 2);
    splat.strength = carrier.sine ? std::sin(angle) : std::cos(angle);
  }
}

// Two real rows go through one complex transform Z, which FFTW does faster. Theirs are then
// (Z(k) + conj Z(−k))/2 and (Z(k) − conj Z(−k))/2i.
void Nufft::transform_bands(Range bands, Carrier carrier) {
  constexpr std::int64_t pairs = 4;  // of rows, that are transposed together
  constexpr std::int64_t lead = 16;  // lines
  const std::int64_t pitch = size_y_ + taps + 8;
  const FftArray<double> grid(band_rows * pitch);
  const FftArray<Complex> two_rows(size_y_);
  const FftArray<Complex> spectra(pairs * pitch);
  std::fill_n(grid.data(), band_rows * pitch, 0.0);
  for (std::int64_t band = bands.first; band < bands.last; ++band) {
    const auto splats =
        std::span(splats_).subspan(band_starts_[band], band_starts_[band + 1] - band_starts_[band]);
    if (weighted_) weigh(splats, carrier);
    spreader_.spread(splats, band * band_rows, band_rows, grid.data(), pitch);
    for (std::int64_t first = 0; first < band_rows; first += 2 * pairs) {
      for (std::int64_t pair = 0; pair < pairs; ++pair) {
        double* const row = &grid[(first + 2 * pair) * pitch];
        Spreader::take_rows(row, row + pitch, size_y_, two_rows.data());
        fft_y_(two_rows.data(), &spectra[pair * pitch]);
        spectra[pair * pitch + size_y_] = spectra[pair * pitch];
      }
      Complex* target = &halfway_[band * band_rows + first - rows_.first];
      for (std::int64_t line = 0; line < plane_.lines(); ++line, target += stride_) {
        if (line + lead <
            plane_.lines()) {  // each is far from the last, so the processor does not see it coming
          __builtin_prefetch(target + lead * stride_, 1);
          __builtin_prefetch(target + lead * stride_ + pairs, 1);
        }
        for (std::int64_t pair = 0; pair < pairs; ++pair) {
          const Complex& up = spectra[pair * pitch + line];
          const Complex& down = spectra[pair * pitch + size_y_ - line];
          const Complex even{up.real() + down.real(), up.imag() - down.imag()};
          const Complex odd{up.imag() + down.imag(), down.real() - up.real()};
          target[2 * pair] = even;
          target[2 * pair + 1] = odd;
        }
      }
    }
  }
}

void Nufft::transform_lines(Range lines, const Messages& others, const LineSink& sink) const {
  const std::int64_t range = plane_.range_x;
  const FftArray<Complex> gathered(size_x_);
  const FftArray<Complex> spectrum(size_x_);
  std::vector<Complex> values(plane_.width());
  for (std::int64_t line = lines.first; line < lines.last; ++line) {
    Complex* input = &halfway_[line * stride_];
    if (team_.size() > 1) {
      std::copy_n(input, rows_.size(), gathered.data() + rows_.first);
      for (const auto& [rank, bytes] : others) {
        const auto piece = std::span(&gathered[rows_of(rank).first], rows_of(rank).size());
        const std::int64_t before = line - team_.share(plane_.lines()).first;
        ByteReader(std::span(bytes).subspan(before * piece.size_bytes())).read_all(piece);
      }
      input = gathered.data();
    }
    fft_x_(input, spectrum.data());
    const Complex* const next = &halfway_[std::min(line + 1, plane_.range_y) * stride_];
    const double scale_y = correction_y_[line] / 2;
    values[range] = scale_y * correction_x_[0] * spectrum[0];
    for (std::int64_t frequency = 1; frequency <= range; ++frequency) {
      __builtin_prefetch(next + std::min(3 * frequency, stride_ - 1));  // the FFT reads it out of order
      const double scale = scale_y * correction_x_[frequency];
      values[range + frequency] = scale * spectrum[frequency];
      values[range - frequency] = scale * spectrum[size_x_ - frequency];
    }
    sink(line, values);
  }
}

void Nufft::transform_1d(const PointSet& share, const LineSink& sink) const {
  const FftArray<double> grid(size_x_ + taps);
  const FftArray<Complex> spectrum(size_x_ / 2 + 1);
  std::fill_n(grid.data(), size_x_ + taps, 0.0);
  for (const double x : share.coordinates) {
    auto [cell, offset] = Spreader::place(x, size_x_);
    for (const double weight : spreader_.weights(offset)) grid[cell++] += weight;
  }
  team_.sum(std::span(grid.data(), size_x_ + taps));
  if (!team_.is_root()) return;
  for (int tap = 0; tap < taps; ++tap) grid[tap] += grid[size_x_ + tap];
  fft_x_(grid.data(), spectrum.data());
  std::vector<Complex> values(plane_.width());
  for (std::int64_t frequency = 0; frequency <= plane_.range_x; ++frequency) {
    values[plane_.range_x + frequency] = correction_x_[frequency] * spectrum[frequency];
    values[plane_.range_x - frequency] = std::conj(values[plane_.range_x + frequency]);
  }
  sink(0, values);
}

void Nufft::operator()(const PointSet& share, const LineSink& sink, Observer& observer) {
  if (plane_.dim == 1) return transform_1d(share, sink);
  load(share);
  transform({}, sink, observer);
}

void Nufft::load(const PointSet& share) {
  if (team_.size() == 1) {
    sort_splats(share);
  } else {
    sort_splats(deal_by_rows(share));
  }
  weighted_ = false;
}

void Nufft::transform(Carrier carrier, const LineSink& sink, Observer& observer) {
  weighted_ = weighted_ || carrier.frequency != 0 || carrier.sine;
  const Range bands = team_.share(size_x_ / band_rows);
  in_blocks(team_, observer, bands.size(), block_size(bands.size(), 32), [&](Range block) {
    transform_bands({bands.first + block.first, bands.first + block.last}, carrier);
  });

  Messages messages;
  const Partition shares{plane_.lines(), team_.size()};
  for (int rank = 0; rank < team_.size(); ++rank) {
    if (rank == team_.rank()) continue;
    messages[rank].reserve(shares[rank].size() * rows_.size() * sizeof(Complex));
    for (std::int64_t line = shares[rank].first; line < shares[rank].last; ++line) {
      append_all(messages[rank], std::span<const Complex>(&halfway_[line * stride_], rows_.size()));
    }
  }
  messages = team_.all_to_all(std::move(messages));
  const Range lines = shares[team_.rank()];
  in_blocks(team_, observer, lines.size(), block_size(lines.size(), 512), [&](Range block) {
    transform_lines({lines.first + block.first, lines.first + block.last}, messages, sink);
  });
}

}  // namespace bluecap
