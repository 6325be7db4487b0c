// GADGET's binary files. Each record stands between two copies of its length. Format 1 is written; format 2,
// in which a short record names the next, is read too.
#include <fmt/format.h>

#include <bluecap/error.hpp>
#include <numeric>

#include "io/number_type.hpp"
#include "io/output_file.hpp"
#include "io/points/load.hpp"

namespace bluecap {
namespace {

// Offsets in the header.
constexpr std::size_t masses_at = 24;
constexpr std::size_t totals_at = 96;
constexpr std::size_t files_at = 124;
constexpr std::size_t side_at = 128;
constexpr std::size_t hubble_at = 152;
constexpr std::size_t header_size = 256;

constexpr std::size_t label_size = 16;  // of format 2, with its two lengths

void open_gadget(const PointFileOptions& options, RawPoints& raw) {
  const auto refusal = [&](std::string_view cause) {
    return InputError(fmt::format("{}: this is not a GADGET file, or it is damaged: {}", raw.name, cause));
  };
  const std::string start = read_file(raw.name, 0, 2 * label_size + header_size + 12);
  const std::endian order =
      start.starts_with(std::string(3, '\0')) || start.starts_with(std::string("\0\0\1", 3))
          ? std::endian::big
          : std::endian::little;
  const auto word = [&](std::size_t offset) -> std::int64_t {
    if (offset + 4 > start.size()) throw refusal("it is truncated");
    return load<std::uint32_t>(&start[offset], order);
  };
  const std::size_t label = word(0) == 8 ? label_size : 0;
  const std::size_t header = label + 4;
  if (word(label) != header_size || word(header + header_size) != header_size)
    throw refusal("it does not start with a header of 256 bytes");

  StoredLoad stored{.files = word(header + files_at),
                    .sides = {load<double>(&start[header + side_at], order)}};
  for (int type = 0; type < particle_types; ++type) stored.counts[type] = word(header + 4 * type);
  const std::int64_t count = std::accumulate(stored.counts.begin(), stored.counts.end(), std::int64_t{0});
  const std::size_t positions = header + header_size + 4 + label + 4;
  const std::int64_t width = word(positions - 4) == (24 * count & UINT32_MAX) ? 8 : 4;
  if (word(positions - 4) != (3 * width * count & UINT32_MAX))
    throw refusal(fmt::format("its positions are not those of {} particles", count));
  if (std::filesystem::file_size(raw.name) < positions + 3 * width * count) throw refusal("it is truncated");

  stored.read = [name = raw.name, counts = stored.counts, positions, width, order](int type,
                                                                                   Range particles) {
    const std::int64_t first = std::accumulate(counts.begin(), counts.begin() + type, particles.first);
    const std::string bytes = read_file(name, positions + 3 * width * first, 3 * width * particles.size());
    if (std::ssize(bytes) != 3 * width * particles.size()) throw InputError(name + ": it is truncated");
    std::vector<double> numbers(3 * particles.size());
    for (std::size_t i = 0; i < numbers.size(); ++i)
      numbers[i] = width == 8 ? load<double>(&bytes[8 * i], order) : load<float>(&bytes[4 * i], order);
    return numbers;
  };
  hold(std::move(stored), options.dataset, raw);
}

void check_gadget(const std::string& name, const Shape& shape) {
  Load::check(name, shape);
  const Position sides = Load::sides_of(shape);
  for (int axis = 0; axis < 3; ++axis) {
    if (Geometry(shape.space).wraps(axis) && sides[axis] < (1 - 1e-12) * std::ranges::max(sides))
      throw InputError(name + ": a .gadget file has one period for all axes; for a cuboid write .hdf5");
  }
  if (!(std::ranges::max(sides) > 1e-30 && std::ranges::max(sides) < 1e38))
    throw InputError(name + ": a .gadget file has single precision, which cannot hold this box; write .hdf5");
}

std::string header_record(const Load& load) {
  std::string bytes;
  const auto put = [&](std::size_t offset, auto value) {
    bytes.resize(4 + offset);
    store_little_endian(value, bytes);
  };
  store_little_endian<std::uint32_t>(header_size, bytes);
  for (const int type : {0, 1}) put(4 * type, static_cast<std::uint32_t>(load.counts[type]));
  for (const int type : {0, 1}) put(masses_at + 8 * type, load.counts[type] > 0 ? load.mass : 0);
  for (const int type : {0, 1}) put(totals_at + 4 * type, static_cast<std::uint32_t>(load.counts[type]));
  put(files_at, std::int32_t{1});
  put(side_at, std::ranges::max(load.sides));
  put(hubble_at, 1.0);
  put(header_size, std::uint32_t{header_size});
  return bytes;
}

void write_gadget(const PointOutput& output) {
  const Load load(output);
  std::vector<FileSection> sections{{header_record(load)}};
  // Each particle of `own` has `width` numbers of four bytes, and there are `count` in all.
  const auto add_record = [&](std::int64_t count, Range own, int width, const auto& number) {
    std::string length;
    store_little_endian(static_cast<std::uint32_t>(4 * width * count), length);
    const auto encode = [=](Range block, std::string& bytes) {
      for (auto i = block.first * width; i < block.last * width; ++i)
        store_little_endian(number(own.first + i / width, static_cast<int>(i % width)), bytes);
    };
    sections.push_back({length, own.size(), encode, length});
  };
  const std::int64_t all = output.ensemble.shape.points;
  add_record(all, load.own, 3, [&](std::int64_t i, int axis) { return load.coordinate<float>(i, axis); });
  add_record(all, load.own, 3, [](std::int64_t, int) { return 0.0F; });
  add_record(all, load.own, 1, [](std::int64_t i, int) { return static_cast<std::uint32_t>(i + 1); });
  if (const std::int64_t gas = load.counts[0]; gas > 0) {
    const auto smoothing = [&](std::int64_t i, int) {
      return static_cast<float>(output.ensemble.smoothing_lengths.at(i - load.own.first));
    };
    const auto density = [&, smoothing, dim = output.ensemble.shape.space.dim](std::int64_t i, int) {
      return static_cast<float>(load.mass * std::pow(smoothing_in_spacings / smoothing(i, 0), dim));
    };
    add_record(gas, load.own_of(0), 1, [](std::int64_t, int) { return float{internal_energy}; });
    // Initial conditions end here. yt needs these two as well, which a snapshot has.
    add_record(gas, load.own_of(0), 1, density);
    add_record(gas, load.own_of(0), 1, smoothing);
  }
  write_in_turn(output.team, output.path, sections);
}

}  // namespace

extern const PointFormat gadget_format{.extension = ".gadget",
                                       .open = open_gadget,
                                       .write = write_gadget,
                                       .check = check_gadget,
                                       .most_points = UINT32_MAX / (3 * sizeof(float)),  // in one record
                                       .is_read_in_parts = true,
                                       .implies_domain = true,
                                       .holds_smoothing_lengths = true,
                                       .takes_dataset = true};

}  // namespace bluecap
