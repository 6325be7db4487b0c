#include <assimp/postprocess.h>
#include <assimp/scene.h>
#include <assimp/DefaultLogger.hpp>
#include <assimp/Importer.hpp>
#include <span>

#include "io/meshes/mesh_file.hpp"

namespace bluecap {
namespace {

using Transform = aiMatrix4x4t<double>;

void add_node(const aiScene& scene, const aiNode& node, const Transform& outer, Mesh& mesh) {
  const Transform transform = outer * static_cast<Transform>(node.mTransformation);
  const bool mirrors = transform.Determinant() < 0;
  for (const unsigned index : std::span(node.mMeshes, node.mNumMeshes)) {
    const aiMesh& part = *scene.mMeshes[index];
    if (mesh.vertices.size() + part.mNumVertices > 300'000'000)
      throw InputError("the scene has too many vertices");
    const auto first = static_cast<std::int32_t>(mesh.vertices.size());
    for (const aiVector3D& vertex : std::span(part.mVertices, part.mNumVertices)) {
      const auto place = transform * static_cast<aiVector3t<double>>(vertex);
      mesh.vertices.push_back({place.x, place.y, place.z});
    }
    for (const aiFace& face : std::span(part.mFaces, part.mNumFaces)) {
      const auto corner = [&](int i) { return first + static_cast<std::int32_t>(face.mIndices[i]); };
      if (face.mNumIndices == 3)
        mesh.triangles.push_back({corner(0), corner(mirrors ? 2 : 1), corner(mirrors ? 1 : 2)});
    }
  }
  for (const aiNode* const child : std::span(node.mChildren, node.mNumChildren))
    add_node(scene, *child, transform, mesh);
}

/// Assimp drops a face whose index is out of range, and says so only in its log.
class Complaints : public Assimp::LogStream {
 public:
  explicit Complaints(bool& bad_index) : bad_index_(bad_index) {}
  void write(const char* message) override {
    bad_index_ |= std::string_view(message).find("out-of-range") != std::string_view::npos;
  }

 private:
  bool& bad_index_;
};

Mesh read_scene(const std::string& path) {
  bool bad_index = false;
  Assimp::Importer importer;
  Assimp::DefaultLogger::create(nullptr, Assimp::Logger::NORMAL, 0)
      ->attachStream(new Complaints(bad_index), Assimp::Logger::Warn);
  const aiScene* const scene = importer.ReadFile(path, aiProcess_ValidateDataStructure);
  Assimp::DefaultLogger::kill();  // and with it the stream
  if (bad_index) throw InputError(path + ": a face has an index that is no vertex's");
  if (scene == nullptr) throw InputError(path + ": " + importer.GetErrorString());
  Mesh mesh;
  if (scene->mRootNode != nullptr) add_node(*scene, *scene->mRootNode, {}, mesh);
  return mesh;
}

}  // namespace

extern "C" BLUECAP_API const SceneReader bluecap_module{read_scene};

}  // namespace bluecap
