#pragma once

#include <bluecap/error.hpp>
#include <cstdlib>

#include "io/folders.hpp"

namespace bluecap {

/// A private temporary folder, removed with its content.
class ScratchFolder {
 public:
  ScratchFolder() {
    std::string name = std::filesystem::temp_directory_path() / "bluecap-XXXXXX";
    if (mkdtemp(name.data()) == nullptr)
      throw Error("cannot make a temporary folder like " + name + "; check TMPDIR");
    path_ = name;
  }
  ScratchFolder(const ScratchFolder&) = delete;
  ScratchFolder& operator=(const ScratchFolder&) = delete;
  ~ScratchFolder() { remove_tree(path_); }

  const Path& path() const { return path_; }

 private:
  Path path_;
};

}  // namespace bluecap
