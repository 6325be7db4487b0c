#pragma once

/// How an HDF5 file stores where its points lie. docs/formats.md has the layout.
#include <functional>
#include <variant>

#include "geometry/raw_points.hpp"
#include "io/hdf5/reader.hpp"
#include "io/hdf5/writer.hpp"

namespace bluecap {

/// The space and the units, as /points states them.
Record domain_attributes(const Shape& shape);

/// The space that such attributes state, if they do.
std::optional<Space> stated_space(const Record& attributes, int dim);

/// Gives `put` the datasets of a mesh or a shape, as rows of whole numbers or of doubles.
using PutRows = std::function<void(const std::string& name, std::int64_t width,
                                   std::variant<std::vector<double>, std::vector<std::int64_t>> numbers)>;
void for_each_model_dataset(const SamplingDomain& domain, const PutRows& put);

/// Each writes nothing if there is none. Collective.
void put_model(hdf5::Writer& file, const SamplingDomain& domain);
void put_densities(hdf5::Writer& file, const SamplingDomain& domain);

/// Writes the classes of sorted points as attributes of an object. Collective.
void put_classes(hdf5::Writer& file, const std::string& object, const Classes& classes);
/// Reads those back, if the object has them, into a source whose size and gas are known. Throws an
/// InputError.
void read_classes(const hdf5::Reader& file, const std::string& object, RawPoints& raw);

/// Whether it is an HDF5 file that bluecap wrote.
bool is_own_file(const Path& path);

/// The mesh, the shape and the density of such a file. Throws an InputError.
SamplingDomain read_stored_domain(const Path& path);

}  // namespace bluecap
