#include "io/points/npz.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <bluecap/error.hpp>

#include "io/points/zip.hpp"
#include "parallel/memory.hpp"

namespace bluecap {
namespace {

constexpr std::string_view suffix = ".npy";

ZipArchive open_archive(const Path& path) {
  return {[path](std::uint64_t first, std::uint64_t count) { return read_file(path, first, count); },
          std::filesystem::file_size(path), path.string()};
}

}  // namespace

std::vector<std::string> npz_arrays(const Path& path) {
  const ZipArchive archive = open_archive(path);
  std::vector<std::string> names;
  for (const ZipArchive::Member& member : archive.members()) {
    if (member.name.ends_with(suffix))
      names.push_back(member.name.substr(0, member.name.size() - suffix.size()));
  }
  return names;
}

std::string read_npz_array(const Path& path, const std::string& name) {
  const ZipArchive archive = open_archive(path);
  const auto& members = archive.members();
  // Of two with one name, NumPy reads the later.
  const auto found = std::ranges::find(members.rbegin(), members.rend(), name + std::string(suffix),
                                       &ZipArchive::Member::name);
  if (found == members.rend())
    throw InputError(fmt::format("{}: it has no array {}", path.string(), excerpt(name)));
  require_memory(Team(), 2 * static_cast<double>(found->size),
                 fmt::format("{}: the array {}", path.string(), excerpt(name)),
                 "save it as .npy or .h5, which are read in parts");
  return archive.extract(*found);
}

}  // namespace bluecap
