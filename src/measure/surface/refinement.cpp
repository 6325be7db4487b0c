#include "measure/surface/refinement.hpp"

#include <algorithm>
#include <boost/pending/disjoint_sets.hpp>
#include <map>
#include <utility>

namespace bluecap {
namespace {

/// Splits a triangle at the middles that its sides have, the longest side first, which keeps the parts stout.
/// middles[i] is on the side opposite corner i, or −1.
void add_split(Mesh& mesh, const std::array<std::int32_t, 3>& corners,
               const std::array<std::int32_t, 3>& middles) {
  const Triangle triangle{{mesh.vertices[corners[0]], mesh.vertices[corners[1]], mesh.vertices[corners[2]]}};
  const int top = std::ranges::max(std::array{0, 1, 2}, {},
                                   [&](int i) { return middles[i] < 0 ? -1 : triangle.side2(i); });
  if (middles[top] < 0) return mesh.triangles.push_back(corners);
  const int left = (top + 1) % 3;
  const int right = (top + 2) % 3;
  if (std::ranges::min(middles) >= 0) {  // four of its own shape
    for (int i = 0; i < 3; ++i)
      mesh.triangles.push_back({corners[i], middles[(i + 2) % 3], middles[(i + 1) % 3]});
    return mesh.triangles.push_back(middles);
  }
  add_split(mesh, {corners[top], corners[left], middles[top]}, {-1, -1, middles[right]});
  add_split(mesh, {corners[top], middles[top], corners[right]}, {-1, middles[left], -1});
}

}  // namespace

Mesh welded(const Mesh& mesh) {
  Mesh joined;
  std::map<Position, std::int32_t> numbers;
  for (std::size_t face = 0; face < mesh.triangles.size(); ++face) {
    const Triangle triangle = Triangle::of(mesh, face);
    if (!(triangle.area() > 1e-9 * std::max({triangle.side2(0), triangle.side2(1), triangle.side2(2)})))
      continue;
    std::ranges::transform(triangle.corners, joined.triangles.emplace_back().begin(),
                           [&](const Position& corner) {
                             const auto [entry, is_new] = numbers.try_emplace(corner, joined.vertices.size());
                             if (is_new) joined.vertices.push_back(corner);
                             return entry->second;
                           });
  }
  return joined;
}

std::int64_t count_parts(const Mesh& mesh) {
  boost::disjoint_sets_with_storage<> parts(mesh.vertices.size());
  for (const auto& [a, b, c] : mesh.triangles) {
    parts.union_set(a, b);
    parts.union_set(a, c);
  }
  std::int64_t count = 0;
  for (std::int32_t vertex = 0; vertex < std::ssize(mesh.vertices); ++vertex)
    count += parts.find_set(vertex) == vertex ? 1 : 0;
  return count;
}

std::optional<Mesh> refined(Mesh mesh, double longest, std::size_t most_vertices) {
  for (std::size_t before = 0; std::exchange(before, mesh.vertices.size()) != mesh.vertices.size();) {
    if (mesh.vertices.size() > most_vertices) return {};
    std::map<std::pair<std::int32_t, std::int32_t>, std::int32_t> halved;
    const auto middle = [&](std::int32_t a, std::int32_t b) {
      if (distance2(mesh.vertices[a], mesh.vertices[b]) <= longest * longest) return -1;
      const auto [entry, is_new] = halved.try_emplace(std::minmax(a, b), mesh.vertices.size());
      if (is_new) mesh.vertices.push_back(between(mesh.vertices[a], mesh.vertices[b], 0.5));
      return entry->second;
    };
    for (const auto& [a, b, c] : std::exchange(mesh.triangles, {}))
      add_split(mesh, {a, b, c}, {middle(b, c), middle(c, a), middle(a, b)});
  }
  return mesh;
}

}  // namespace bluecap
