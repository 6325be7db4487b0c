#include <fmt/format.h>
#include <unzip.h>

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
  constexpr std::size_t chunk = 1 << 30;
  const auto require = [&](bool is_sound) {
    if (!is_sound) throw InputError(path + ": this is not a NumPy .npz file, or it is damaged or truncated");
  };
  const std::unique_ptr<void, int (*)(unzFile)> archive(unzOpen64(path.c_str()), unzClose);
  require(archive != nullptr);
  std::vector<std::string> names;
  std::map<std::string, std::pair<ZPOS64_T, ZPOS64_T>>
      members;  // of two with one name, NumPy reads the later
  for (int status = unzGoToFirstFile(archive.get()); status != UNZ_END_OF_LIST_OF_FILE;
       status = unzGoToNextFile(archive.get())) {
    unz_file_info64 member;
    std::string name(UINT16_MAX, '\0');
    require(status == UNZ_OK && unzGetCurrentFileInfo64(archive.get(), &member, name.data(), name.size(),
                                                        nullptr, 0, nullptr, 0) == UNZ_OK);
    name.resize(member.size_filename);
    if (name.ends_with(suffix))
      members[names.emplace_back(name.substr(0, name.size() - suffix.size()))] = {
          unzGetOffset64(archive.get()), member.uncompressed_size};
  }

  const std::string name = choose_array(names, wanted, path);
  const auto [offset, size] = members.at(name);
  require_memory(Team(), 2 * static_cast<double>(size), fmt::format("{}: the array {}", path, excerpt(name)),
                 "save it as .npy or .h5, which are read in parts");
  require(unzSetOffset64(archive.get(), offset) == UNZ_OK && unzOpenCurrentFile(archive.get()) == UNZ_OK);
  std::string bytes(size, '\0');
  for (std::size_t done = 0; done < size; done += chunk) {
    const auto count = static_cast<int>(std::min<std::size_t>(chunk, size - done));
    require(unzReadCurrentFile(archive.get(), &bytes[done], count) == count);
  }
  require(unzCloseCurrentFile(archive.get()) == UNZ_OK);  // which tests the checksum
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
