#include "io/module.hpp"

#include <dlfcn.h>
#include <fmt/format.h>

#include <bluecap/error.hpp>

namespace bluecap {

// The program's run path names the modules' folder.
const void* open_module(std::string_view name) {
  void* const handle = dlopen(fmt::format("libbluecap_{}.so", name).c_str(), RTLD_LAZY);
  const void* const object = handle != nullptr ? dlsym(handle, "bluecap_module") : nullptr;
  if (object == nullptr) {
    throw Error(fmt::format("this format needs a module from the installation's lib/bluecap: {}", dlerror()));
  }
  return object;
}

}  // namespace bluecap
