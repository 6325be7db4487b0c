#pragma once

#include <string_view>

namespace bluecap {

/// Cairo, Draco and the readers of the rarer image formats bring dozens of libraries, which most runs never
/// call and every rank would have to load. So each is behind a module of src/modules, which exports one
/// object, named `bluecap_module`. Loads the module, for good, and returns that object's address. Throws an
/// Error.
const void* open_module(std::string_view name);

template <class Interface>
const Interface& load_module(std::string_view name) {
  return *static_cast<const Interface*>(open_module(name));
}

}  // namespace bluecap
