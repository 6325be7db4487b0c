#pragma once

#include <bluecap/mesh.hpp>

#include "accessors.hpp"
#include "transform.hpp"

namespace bluecap::gltf {

/// One part of a glTF mesh. Its accessors are checked at once, and read when it is posed.
class Primitive {
 public:
  Primitive(const Json& json, Accessors& accessors, std::set<std::string>& warnings);

  std::size_t triangles() const { return triangles_; }
  bool has_joints() const { return !influences_.empty(); }

  /// Its triangles, morphed by `weights`, and then skinned if there are `joints`.
  Mesh posed(std::span<const double> weights, std::span<const Transform> joints) const;

 private:
  enum Mode : std::size_t { separate = 4, strip = 5, fan = 6 };
  struct Influences {
    const Accessor* joints;
    const Accessor* weights;
  };

  std::int32_t vertex_at(std::size_t corner) const;
  std::vector<std::array<std::int32_t, 3>> faces() const;
  Transform skinning(std::size_t vertex, std::span<const Transform> joints) const;

  std::size_t mode_;
  std::size_t triangles_ = 0;
  const Accessor* positions_ = nullptr;
  const Accessor* indices_ = nullptr;
  std::vector<const Accessor*> targets_;  ///< Null for one that moves no position.
  std::vector<Influences> influences_;
};

}  // namespace bluecap::gltf
