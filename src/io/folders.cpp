#include "io/folders.hpp"

#include <dirent.h>
#include <ftw.h>

#include <cstdio>
#include <memory>

namespace bluecap {

std::vector<Path> entries_in_folder(const Path& folder) {
  std::vector<Path> entries;
  const std::unique_ptr<DIR, int (*)(DIR*)> open(opendir(folder.c_str()), closedir);
  while (const dirent* const entry = open ? readdir(open.get()) : nullptr) {
    if (const std::string_view name = entry->d_name; name != "." && name != "..")
      entries.push_back(folder / name);
  }
  return entries;
}

void remove_tree(const Path& path) {
  constexpr int most_open_folders = 8;
  const auto remove_one = [](const char* name, const struct stat*, int, FTW*) {
    std::remove(name);
    return 0;
  };
  nftw(path.c_str(), remove_one, most_open_folders, FTW_DEPTH | FTW_PHYS);
}

}  // namespace bluecap
