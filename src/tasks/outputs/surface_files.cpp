#include "tasks/outputs/surface_files.hpp"

#include "parallel/threads.hpp"

namespace bluecap {

ExtraColumns surface_columns(const Surface& surface) {
  return {{{"nx", "double"},
           {"ny", "double"},
           {"nz", "double"},
           {"face", "int"},
           {"b0", "double"},
           {"b1", "double"},
           {"b2", "double"}},
          [&surface](const double* point) {
            const auto [face, weights, normal] = surface.nearest_to_user(point);
            return std::vector<double>{normal[0],  normal[1],  normal[2], static_cast<double>(face),
                                       weights[0], weights[1], weights[2]};
          }};
}

void put_surface_points(hdf5::Writer& file, const Surface& surface, const Ensemble& ensemble, Range sets) {
  const std::int64_t points = ensemble.shape.points;
  const std::int64_t held = std::ssize(ensemble.coordinates) / 3;
  const std::int64_t first = file.team().exclusive_scan(held);
  const auto own_index = [&](std::int64_t set) {
    return std::clamp<std::int64_t>(set * points - first, 0, held);
  };
  const Range own{own_index(sets.first), own_index(sets.last)};
  std::vector<std::int64_t> faces(own.size());
  std::vector<double> normals(3 * own.size());
  std::vector<double> weights(3 * own.size());
  in_blocks(own.size(), 4096, [&](Range block) {
    for (auto i = block.first; i < block.last; ++i) {
      const SurfacePoint found = surface.nearest_to_user(&ensemble.coordinates[3 * (own.first + i)]);
      faces[i] = found.face;
      std::ranges::copy(found.normal, &normals[3 * i]);
      std::ranges::copy(found.barycentric, &weights[3 * i]);
    }
  });
  file.put("/surface/face", {sets.size(), points}, faces);
  file.put("/surface/normal", {sets.size(), points, 3}, normals);
  file.put("/surface/barycentric", {sets.size(), points, 3}, weights);
  put_mesh(file.team(), file, surface.mesh());
}

}  // namespace bluecap
