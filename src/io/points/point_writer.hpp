#pragma once

#include "geometry/ensemble.hpp"
#include "io/hdf5/writer.hpp"

namespace bluecap {

/// Whether a name holds {set}, and so stands for one file for each set.
bool is_per_set(const std::string& name);
std::string name_for_set(std::string name, std::int64_t set);

/// Throws an InputError unless the name's format can hold sets of this shape.
void check_point_format(const std::string& name, const Shape& shape);

/// Writes /points, with all that says where they lie, and a dataset for each attribute of the points.
/// Collective.
void put_points(hdf5::Writer& file, const Ensemble& ensemble);

/// Adds more to an HDF5 file of the sets `sets`.
using Annotate = std::function<void(hdf5::Writer& file, Range sets)>;

/// Writes an ensemble in the format of the name's extension. Its attributes go into .h5 files, and into the
/// formats that name their columns. Collective.
void write_points(const Team& team, const std::string& name, const Ensemble& ensemble,
                  const Annotate& annotate);

}  // namespace bluecap
