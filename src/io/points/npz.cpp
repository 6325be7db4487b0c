#include "io/points/npz.hpp"

#include <fmt/format.h>
#include <minizip/unzip.h>

#include <array>
#include <bluecap/error.hpp>
#include <memory>

#include "parallel/memory.hpp"

namespace bluecap {
namespace {

constexpr std::string_view suffix = ".npy";

using Archive = std::unique_ptr<void, int (*)(unzFile)>;

InputError damaged(const Path& path) {
  return InputError{
      fmt::format("{}: this is not a NumPy .npz file, or it is damaged or truncated", path.string())};
}

Archive open_archive(const Path& path) {
  Archive archive(unzOpen64(path.c_str()), unzClose);
  if (!archive) throw damaged(path);
  return archive;
}

}  // namespace

std::vector<std::string> npz_arrays(const Path& path) {
  const Archive archive = open_archive(path);
  std::vector<std::string> names;
  for (int status = unzGoToFirstFile(archive.get()); status == UNZ_OK;
       status = unzGoToNextFile(archive.get())) {
    std::array<char, 256> buffer{};
    if (unzGetCurrentFileInfo64(archive.get(), nullptr, buffer.data(), buffer.size() - 1, nullptr, 0, nullptr,
                                0) != UNZ_OK)
      throw damaged(path);
    if (const std::string_view name = buffer.data(); name.ends_with(suffix))
      names.emplace_back(name.substr(0, name.size() - suffix.size()));
  }
  return names;
}

std::string read_npz_array(const Path& path, const std::string& name) {
  const Archive archive = open_archive(path);
  unz_file_info64 info{};
  if (unzLocateFile(archive.get(), (name + std::string(suffix)).c_str(), 1) != UNZ_OK ||
      unzGetCurrentFileInfo64(archive.get(), &info, nullptr, 0, nullptr, 0, nullptr, 0) != UNZ_OK ||
      unzOpenCurrentFile(archive.get()) != UNZ_OK)
    throw damaged(path);
  require_memory(Team(), 2 * static_cast<double>(info.uncompressed_size),
                 fmt::format("{}: the array {}", path.string(), excerpt(name)),
                 "save it as .npy or .h5, which are read in parts");
  std::string bytes;
  std::string block(1 << 16, '\0');
  int count = 0;
  while ((count = unzReadCurrentFile(archive.get(), block.data(), block.size())) > 0)
    bytes.append(block, 0, count);
  if (count < 0 || unzCloseCurrentFile(archive.get()) != UNZ_OK || bytes.size() != info.uncompressed_size)
    throw damaged(path);
  return bytes;
}

}  // namespace bluecap
