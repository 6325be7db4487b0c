#pragma once

#include <map>

#include "operations/choose_domain.hpp"

namespace bluecap {

/// A task's results in memory, whole on every rank, under the names that an HDF5 file would give them. Its
/// operations are those of hdf5::Writer, and collective.
class KeptArrays {
 public:
  struct Array {
    std::vector<std::int64_t> extents;
    std::variant<std::vector<double>, std::vector<float>, std::vector<std::int64_t>> values;
  };

  explicit KeptArrays(Team team) : team_(std::move(team)) {}

  /// The ranks hold consecutive stretches.
  template <class T>
  void put(const std::string& name, std::vector<std::int64_t> extents, const std::vector<T>& stretch) {
    put_whole(name, std::move(extents), team_.all_gather(stretch));
  }

  /// Every rank holds all of it.
  template <class T>
  void put_whole(const std::string& name, std::vector<std::int64_t> extents, std::vector<T> values) {
    arrays[name] = {std::move(extents), std::move(values)};
  }

  template <class T>
  void put_list(const std::string& name, const std::vector<T>& values) {
    put_whole(name, {std::ssize(values)}, values);
  }

  void put_points(const Ensemble& ensemble);
  void set_attributes(const std::string& object, const Record& more) { extend(attributes[object], more); }

  std::map<std::string, Array> arrays;
  std::map<std::string, Record> attributes;

 private:
  Team team_;
};

/// What a caller has in memory in place of files. An input has a name, which the task is given for a path.
struct Arrays {
  explicit Arrays(const Team& team) : results(team) {}

  std::map<std::string, RawPoints> points;
  std::map<std::string, decltype(operations::ImageInput::read)> pictures;
  std::map<std::string, std::vector<std::int64_t>> capacities;
  std::optional<Mesh> mesh;
  std::optional<std::string> geojson;  ///< The text of the shape `inside`, if that is not `mesh`.
  std::optional<Field> density_function;
  DensityGrid density_grid;
  std::vector<operations::DensityInput> class_densities;  ///< These stand in place of those two.
  /// By which a checkpoint knows the inputs again, under their parameters' names.
  Record digests;

  bool keeps_spectrum = true;  ///< Whether an analysis puts its 2D spectrum among the results.
  KeptArrays results;

  // Each makes an input look here before it looks for a file.
  void supply(operations::PointReader& reader) const;
  void supply(operations::ImageInput& picture) const;
  void supply(operations::DomainRequest& domain) const;
};

}  // namespace bluecap
