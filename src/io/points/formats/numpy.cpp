#include "io/binary.hpp"
#include "io/points/formats.hpp"
#include "io/points/npy.hpp"
#include "io/points/npz.hpp"
#include "io/points/rows.hpp"

namespace bluecap {
namespace {

void open_npy(const PointFileOptions& /*options*/, RawPoints& raw) {
  const auto header = NpyHeader::parse(read_file(raw.name, 0, NpyHeader::longest),
                                       std::filesystem::file_size(raw.name), raw.name);
  raw.set_shape(header.extents);
  raw.read = [header, name = raw.name, dim = raw.dim, kept = std::string()](Range points) mutable {
    const Range elements = points.times(dim);
    const Range bytes = header.bytes_for(elements);
    if (!header.fortran) return header.decode(elements, read_file(name, bytes.first, bytes.size()));
    if (kept.empty()) kept = read_file(name, bytes.first, bytes.size());  // every read needs the same
    return header.decode(elements, kept);
  };
}

void open_npz(const PointFileOptions& options, RawPoints& raw) {
  std::string bytes = read_npz_array(raw.name, choose_array(npz_arrays(raw.name), options.dataset, raw.name));
  const auto header = NpyHeader::parse(bytes, bytes.size(), raw.name);
  raw.set_shape(header.extents);
  raw.read = [header, bytes = std::move(bytes), dim = raw.dim](Range points) {
    return header.decode(points.times(dim),
                         std::string_view(bytes).substr(header.bytes_for(points.times(dim)).first));
  };
}

void write_npy(const PointOutput& output) {
  const Shape& shape = output.ensemble.shape;
  std::vector<std::int64_t> extents{shape.points, shape.space.dim};
  if (shape.sets > 1) extents.insert(extents.begin(), shape.sets);
  write_numbers(output, NpyHeader::format(extents),
                [](double number, std::string& bytes) { store_little_endian(number, bytes); });
}

}  // namespace

extern const PointFormat npy_format{
    .extension = ".npy", .open = open_npy, .write = write_npy, .holds_sets = true, .is_read_in_parts = true};
extern const PointFormat npz_format{.extension = ".npz", .open = open_npz, .takes_dataset = true};

}  // namespace bluecap
