#include "measure/spectral/slab_transform.hpp"

#include <cstring>

#include "parallel/cancellable.hpp"

namespace bluecap {
namespace {

constexpr int batch = 8;  // planes that are transposed together
constexpr std::int64_t columns_at_once = 16;

}  // namespace

SlabTransform::Layout::Layout(const FrequencyBand& band, Accuracy accuracy)
    : taps(accuracy == Accuracy::fast ? 8 : 16), slab_planes(band.dim == 2 ? 32 : 16) {
  const double wanted = accuracy == Accuracy::fast ? 2.2 : 1.5;
  oversampling = 4;
  for (int axis = 0; axis < band.dim; ++axis) {
    const double frequencies = 2 * std::max(static_cast<double>(band.range(axis)), 1.0);
    size[axis] = Fft::good_length(static_cast<std::int64_t>(std::ceil(wanted * frequencies)));
    oversampling = std::min(oversampling, static_cast<double>(size[axis]) / frequencies);
  }
  rows = band.dim == 3 ? size[1] : 1;
  length = size[band.dim - 1];
  pitch = length + taps + 8;  // no power of two, which would crowd the cache's sets
  spectrum_size = rows * (length / 2 + 1) / 4 * 4 + 4;
}

SlabTransform::SlabTransform(Team team, const FrequencyBand& band, Accuracy accuracy, double halo)
    : team_(std::move(team)),
      band_(band),
      layout_(band, accuracy),
      kernel_(layout_.taps, layout_.oversampling),
      slabs_(team_, band.dim, band.period[0], layout_.size[0] / layout_.slab_planes,
             std::max(halo,
                      (layout_.taps / 2.0 + 1e-6) * band.period[0] / static_cast<double>(layout_.size[0]))),
      plane_fft_(layout_.rows, layout_.length, layout_.pitch),
      column_fft_(layout_.size[0]),
      stride_(planes_of(team_.rank()).size() + 4),
      workspaces_([layout = layout_] {
        return Workspace{FftArray<double>(layout.slab_planes * layout.rows * layout.pitch),
                         FftArray<Complex>(batch * layout.spectrum_size), FftArray<Complex>(layout.size[0]),
                         FftArray<Complex>(layout.size[0])};
      }) {
  for (int axis = 0; axis < band.dim; ++axis)
    corrections_[axis] = kernel_.corrections(band.range(axis), layout_.size[axis]);
  find_columns();
  halfway_.resize(columns_.size() * stride_);
  const Partition owners{std::ssize(columns_), team_.size()};
  for (int rank = 0; rank < team_.size(); ++rank) {
    if (rank == team_.rank()) continue;
    if (const auto count = owners[rank].size() * planes_of(team_.rank()).size(); count > 0)
      outgoing_[rank].resize(count * sizeof(Complex));
    if (const auto count = own_columns().size() * planes_of(rank).size(); count > 0)
      incoming_[rank].resize(count * sizeof(Complex));
  }
}

double SlabTransform::bytes(const FrequencyBand& band, Accuracy accuracy, std::int64_t points, int ranks) {
  const Layout layout(band, accuracy);
  const double sharers = std::min<double>(ranks, static_cast<double>(layout.size[0]) / layout.slab_planes);
  const auto columns =
      static_cast<double>((band.range(band.dim - 1) + 1) * (band.dim == 3 ? 2 * band.range(1) + 1 : 1));
  const double halfway = 16 * columns * static_cast<double>(layout.size[0]);
  const double copies =
      static_cast<double>(points) * (1 + 1.0 * layout.taps / layout.slab_planes) * (4 + 16.0 * band.dim);
  const auto workspace = static_cast<double>(8 * layout.slab_planes * layout.rows * layout.pitch +
                                             16 * batch * layout.spectrum_size);
  return (ranks == 1 ? halfway + copies : (3 * halfway + 2.5 * copies) / sharers) +
         thread_count() * workspace + 56 * columns;
}

void SlabTransform::find_columns() {
  const int last = band_.dim - 1;
  const std::int64_t middle_range = band_.dim == 3 ? band_.range(1) : 0;
  const double limit2 = std::pow(band_.limit * (1 + 1e-12), 2);
  for (std::int64_t middle = -middle_range; middle <= middle_range; ++middle) {
    for (std::int64_t along = 0; along <= band_.range(last); ++along) {
      FrequencyColumn column{{band_.range(0), middle, 0}, 0, along > 0 ? 2 : 1};
      column.k[last] = along;
      for (int axis = 1; axis <= last; ++axis)
        column.across2 += std::pow(static_cast<double>(column.k[axis]) / band_.period[axis], 2);
      if (band_.round && column.across2 > limit2) continue;
      if (band_.round)
        column.k[0] = std::min(
            column.k[0], static_cast<std::int64_t>(std::sqrt(limit2 - column.across2) * band_.period[0]));
      columns_.push_back(column);
      column_places_.push_back((middle < 0 ? middle + layout_.rows : middle) * (layout_.length / 2 + 1) +
                               along);
    }
  }
}

Range SlabTransform::planes_of(int rank) const {
  return Partition{layout_.size[0] / layout_.slab_planes, team_.size()}[rank].times(layout_.slab_planes);
}

SlabGrid SlabTransform::grid_of(std::int64_t slab, const Workspace& workspace) const {
  Position cells_per_unit{};
  for (int axis = 0; axis < band_.dim; ++axis)
    cells_per_unit[axis] = static_cast<double>(layout_.size[axis]) / band_.period[axis];
  return {band_.dim,      cells_per_unit, slab * layout_.slab_planes, layout_.slab_planes, layout_.rows,
          layout_.length, layout_.pitch,  workspace.grid.data()};
}

void SlabTransform::spread_slab(std::int64_t slab) {
  const Workspace& workspace = workspaces_.local();
  const SlabGrid grid = grid_of(slab, workspace);
  std::fill_n(grid.values, grid.planes * grid.rows * grid.pitch, 0.0);
  spread_on_slab(kernel_, slabs_.copies(slab), grid);
  for (std::int64_t row = 0; row < grid.planes * grid.rows; ++row) {
    for (int tap = 0; tap < layout_.taps; ++tap) grid.row(row)[tap] += grid.row(row)[grid.length + tap];
  }
  for (int first = 0; first < grid.planes; first += batch) {
    for (int i = 0; i < batch; ++i)
      plane_fft_.forward(grid.row((first + i) * grid.rows), &workspace.spectra[i * layout_.spectrum_size]);
    Complex* target = &halfway_[grid.first_plane + first - planes_of(team_.rank()).first];
    for (std::size_t column = 0; column < columns_.size(); ++column) {
      for (int i = 0; i < batch; ++i)
        target[column * stride_ + i] = workspace.spectra[i * layout_.spectrum_size + column_places_[column]];
    }
  }
}

void SlabTransform::interpolate_slab(std::int64_t slab) {
  const Workspace& workspace = workspaces_.local();
  const SlabGrid grid = grid_of(slab, workspace);
  for (int first = 0; first < grid.planes; first += batch) {
    std::fill_n(workspace.spectra.data(), batch * layout_.spectrum_size, Complex());
    const Complex* source = &halfway_[grid.first_plane + first - planes_of(team_.rank()).first];
    for (std::size_t column = 0; column < columns_.size(); ++column) {
      for (int i = 0; i < batch; ++i)
        workspace.spectra[i * layout_.spectrum_size + column_places_[column]] = source[column * stride_ + i];
    }
    for (int i = 0; i < batch; ++i)
      plane_fft_.backward(&workspace.spectra[i * layout_.spectrum_size], grid.row((first + i) * grid.rows));
  }
  for (std::int64_t row = 0; row < grid.planes * grid.rows; ++row)
    std::copy_n(grid.row(row), layout_.taps, grid.row(row) + grid.length);
  gradient_on_slab(kernel_, slabs_.copies(slab), grid, slabs_.vectors(slab));
}

void SlabTransform::send_columns() {
  const std::size_t part = planes_of(team_.rank()).size() * sizeof(Complex);
  for (auto& [rank, bytes] : outgoing_) {
    const Range columns = Partition{std::ssize(columns_), team_.size()}[rank];
    for (std::int64_t i = 0; i < columns.size(); ++i)
      std::memcpy(&bytes[i * part], &halfway_[(columns.first + i) * stride_], part);
  }
  team_.neighbour_exchange(outgoing_, incoming_);
}

void SlabTransform::return_columns() {
  team_.neighbour_exchange(incoming_, outgoing_);
  const std::int64_t planes = planes_of(team_.rank()).size();
  for (const auto& [rank, bytes] : outgoing_) {
    const Range columns = Partition{std::ssize(columns_), team_.size()}[rank];
    ByteReader reader(bytes);
    for (auto column = columns.first; column < columns.last; ++column)
      reader.read_all(std::span(&halfway_[column * stride_], planes));
  }
}

void SlabTransform::use_column(std::int64_t column, const ColumnUse& use, bool write_back) {
  const Workspace& workspace = workspaces_.local();
  // Calls `copy(stored, place in the column, bytes)` for each rank's planes.
  const auto for_each_part = [&](const auto& copy) {
    const Range own = planes_of(team_.rank());
    copy(&halfway_[column * stride_], own.first, own.size() * sizeof(Complex));
    for (auto& [rank, bytes] : incoming_) {
      const std::size_t part = planes_of(rank).size() * sizeof(Complex);
      copy(&bytes[(column - own_columns().first) * part], planes_of(rank).first, part);
    }
  };
  for_each_part([&](const void* stored, std::int64_t first, std::size_t bytes) {
    std::memcpy(static_cast<void*>(workspace.column.data() + first), stored, bytes);
  });
  column_fft_(workspace.column.data(), workspace.transformed.data());

  const auto& k = columns_[column].k;
  const std::int64_t size = layout_.size[0];
  const double across = corrections_[1][std::abs(k[1])] * (band_.dim == 3 ? corrections_[2][k[2]] : 1);
  const std::span<Complex> values(workspace.column.data(), 2 * k[0] + 1);
  for (std::int64_t i = -k[0]; i <= k[0]; ++i)
    values[k[0] + i] = across * corrections_[0][std::abs(i)] * workspace.transformed[i < 0 ? i + size : i];
  use(column, values);
  if (!write_back) return;

  // A forward transform of the mirrored frequencies is the backward one.
  std::fill_n(workspace.transformed.data(), size, Complex());
  for (std::int64_t i = -k[0]; i <= k[0]; ++i)
    workspace.transformed[i > 0 ? size - i : -i] = across * corrections_[0][std::abs(i)] * values[k[0] + i];
  column_fft_(workspace.transformed.data(), workspace.column.data());
  for_each_part([&](void* stored, std::int64_t first, std::size_t bytes) {
    std::memcpy(stored, workspace.column.data() + first, bytes);
  });
}

void SlabTransform::spread_slabs(std::span<const double> coordinates, Observer& observer) {
  slabs_.distribute(coordinates);
  in_blocks(team_, observer, slabs_.own().size(), 1,
            [&](Range slab) { spread_slab(slabs_.own().first + slab.first); });
  send_columns();
}

void SlabTransform::transform(std::span<const double> coordinates, const ColumnUse& use, Observer& observer) {
  spread_slabs(coordinates, observer);
  in_blocks(team_, observer, own_columns().size(), columns_at_once, [&](Range block) {
    for (auto i = block.first; i < block.last; ++i) use_column(own_columns().first + i, use, false);
  });
}

void SlabTransform::filter(std::span<const double> coordinates, const ColumnUse& filter,
                           const std::function<void(std::int64_t)>& add_more, Observer& observer) {
  spread_slabs(coordinates, observer);
  in_blocks(own_columns().size(), columns_at_once, [&](Range block) {
    for (auto i = block.first; i < block.last; ++i) use_column(own_columns().first + i, filter, true);
  });
  return_columns();
  in_blocks(team_, observer, slabs_.own().size(), 1, [&](Range slab) {
    interpolate_slab(slabs_.own().first + slab.first);
    add_more(slabs_.own().first + slab.first);
  });
}

}  // namespace bluecap
