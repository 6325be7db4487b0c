#include <fmt/format.h>
#include <zip.h>

#include <memory>

#include "io/binary.hpp"
#include "io/points/formats.hpp"
#include "io/points/npy.hpp"
#include "parallel/memory.hpp"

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

/// The bytes of one array of a .npz file, which are those of a .npy file.
std::string read_npz_array(const std::string& path, const std::string& wanted) {
  constexpr std::string_view suffix = ".npy";
  const auto damaged = [&](const char* cause) {
    return InputError(
        fmt::format("{}: this is not a NumPy .npz file, or it is damaged or truncated: {}", path, cause));
  };
  const std::unique_ptr<zip_t, void (*)(zip_t*)> archive(zip_open(path.c_str(), ZIP_RDONLY, nullptr),
                                                         zip_discard);
  if (!archive) throw damaged("it is no ZIP archive");
  std::vector<std::string> names;
  std::map<std::string, zip_stat_t> members;  // of two with one name, NumPy reads the later
  for (zip_int64_t index = 0; index < zip_get_num_entries(archive.get(), 0); ++index) {
    zip_stat_t member;
    if (zip_stat_index(archive.get(), index, 0, &member) != 0) throw damaged(zip_strerror(archive.get()));
    if (const std::string_view name = member.name; name.ends_with(suffix))
      members[names.emplace_back(name.substr(0, name.size() - suffix.size()))] = member;
  }

  const std::string name = choose_array(names, wanted, path);
  const zip_stat_t& member = members.at(name);
  require_memory(Team(), 2 * static_cast<double>(member.size),
                 fmt::format("{}: the array {}", path, excerpt(name)),
                 "save it as .npy or .h5, which are read in parts");
  const std::unique_ptr<zip_file_t, int (*)(zip_file_t*)> file(
      zip_fopen_index(archive.get(), member.index, 0), zip_fclose);
  if (!file) throw damaged(zip_strerror(archive.get()));
  std::string bytes(member.size + 1, '\0');  // the checksum is tested only by reading past the end
  if (std::cmp_not_equal(zip_fread(file.get(), bytes.data(), bytes.size()), member.size) ||
      zip_fread(file.get(), &bytes.back(), 1) != 0)
    throw damaged(zip_file_strerror(file.get()));
  bytes.pop_back();
  return bytes;
}

void open_npz(const PointFileOptions& options, RawPoints& raw) {
  std::string bytes = read_npz_array(raw.name, options.dataset);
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
