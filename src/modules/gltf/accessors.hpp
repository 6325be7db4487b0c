#pragma once

#include <deque>
#include <unordered_map>

#include "asset.hpp"
#include "io/number_type.hpp"

namespace bluecap::gltf {

/// An array of scalars, vectors or matrices, which is read where it lies in its buffer.
struct Accessor {
  std::size_t count = 0;
  NumberType type = {};
  bool normalized = false;
  const char* data = nullptr;  ///< Null stands for zeros.
  std::size_t stride = 0;
  std::unordered_map<std::size_t, const char*> sparse = {};  ///< Elements that replace those of `data`.

  double at(std::size_t element, std::size_t component = 0) const;
};

/// The triangles and attributes of a primitive with KHR_draco_mesh_compression.
struct DracoMesh {
  struct Attribute {
    NumberType type;
    std::size_t components;
    std::string bytes = {};
  };
  std::size_t points = 0;
  std::vector<std::uint32_t> corners;
  std::map<std::size_t, Attribute> attributes;  ///< By their unique ids.
};

DracoMesh decode_draco(std::string_view bytes);

/// Checks each accessor of an asset once, and keeps it.
class Accessors {
 public:
  explicit Accessors(Asset& asset) : asset_(asset) {}

  /// `role` is the key that holds the accessor's index in `owner`. Null if there is no such key.
  const Accessor* find(const Json& owner, const char* role, std::size_t components);

  /// An attribute of a primitive, from Draco's data if that has it.
  const Accessor* attribute(const Json& primitive, const char* name, std::size_t components);

  /// The indices of a primitive, from Draco's data if it has any.
  const Accessor* indices(const Json& primitive);

  /// Zeros take no room in a file, so a few bytes could claim any number of them. This refuses that.
  void require_data(const Accessor& accessor, std::string_view role) const;

 private:
  const Json& stated(std::size_t index, const char* role, std::size_t components) const;
  Accessor read(std::size_t index, std::size_t components);
  const char* locate(const Json& owner, std::size_t count, std::size_t stride, std::size_t size,
                     std::size_t accessor);
  const DracoMesh& draco_mesh(const Json& compression);

  Asset& asset_;
  std::map<std::size_t, Accessor> plain_;
  std::map<std::size_t, DracoMesh> draco_meshes_;  ///< By their buffer views.
  std::deque<Accessor> decoded_;
};

}  // namespace bluecap::gltf
