#pragma once

#include "operations/domains/sampling_domain.hpp"

/// A result stores the model on which its points lie. `File` is an hdf5::Writer, or KeptArrays. All of this
/// is collective, and the root gives the numbers.
namespace bluecap {

template <class Number, class File, class Row>
void put_rows(const Team& team, File& file, const std::string& name, const std::vector<Row>& rows) {
  std::vector<Number> numbers;
  if (team.is_root()) {
    for (const Row& row : rows) numbers.insert(numbers.end(), row.begin(), row.end());
  }
  file.put(name, {std::ssize(rows), std::ssize(Row())}, numbers);
}

template <class File>
void put_shape(const Team& team, File& file, const std::string& group, const Mesh& mesh) {
  put_rows<double>(team, file, group + "/vertices", mesh.vertices);
  put_rows<std::int64_t>(team, file, group + "/triangles", mesh.triangles);
}

template <class File>
void put_shape(const Team& team, File& file, const std::string& group, const Polygons& polygons) {
  Polygons::Ring corners;
  std::vector<std::array<std::int64_t, 2>> rings;
  for (std::int64_t polygon = 0; polygon < std::ssize(polygons.rings); ++polygon) {
    for (const Polygons::Ring& ring : polygons.rings[polygon]) {
      corners.insert(corners.end(), ring.begin(), ring.end());
      rings.push_back({polygon, std::ssize(ring)});
    }
  }
  put_rows<double>(team, file, group + "/corners", corners);
  put_rows<std::int64_t>(team, file, group + "/rings", rings);
  file.set_attributes(group + "/corners", {{"degrees", polygons.degrees}});
}

template <class File>
void put_model(const Team& team, File& file, const operations::SamplingDomain& domain) {
  if (domain.mesh() != nullptr) put_shape(team, file, "/mesh", *domain.mesh());
  if (domain.shape() == nullptr) return;
  std::visit([&](const auto& kind) { put_shape(team, file, "/inside", kind); }, *domain.shape());
  file.set_attributes("/inside",
                      {{"kind", std::holds_alternative<Mesh>(*domain.shape()) ? "solid" : "polygons"}});
}

}  // namespace bluecap
