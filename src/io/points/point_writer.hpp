#pragma once

#include "geometry/raw_points.hpp"
#include "io/hdf5/writer.hpp"

namespace bluecap {

/// Whether a name holds {set}, and so stands for one file for each set.
bool is_per_set(const std::string& name);
std::string name_for_set(std::string name, std::int64_t set);

/// Where the points of an output were read, so that what came with them stays with them.
struct PointSource {
  const RawPoints& raw;
  const PointTable& table;
  std::span<const std::int64_t> rows;  ///< This rank's points, among the source's.
  /// The points are as they were read, so a table keeps the names, the order and the digits of all its
  /// columns.
  bool is_unmoved = false;
};

/// Throws an InputError unless the name's format can hold sets of this shape, which may be read from a
/// `source`.
void check_point_format(const std::string& name, const Shape& shape, const RawPoints* source = nullptr);

/// Estimates the size of the file or files of that name, with `more` numbers for each point. The columns that
/// a source brings are left out. Returns NaN if the name has no point format that is written afresh.
double point_file_bytes(const std::string& name, const Shape& shape, int more = 0);

/// Reads the table of a source, with its classes. It may be empty. `converts` says that the outputs get all
/// the points. Collective.
PointTable table_to_carry(const Team& team, const RawPoints& source, bool converts,
                          std::span<const std::string> outputs);

/// Warns, for each of the `outputs`, of what it will lack of the source's table. `classes` are the outputs'.
void warn_of_left_out(const PointSource& source, const Classes& classes, std::span<const std::string> outputs,
                      Observer& observer);

/// Returns the places of this rank's points among those of all the sets. Collective.
Range own_points(const Team& team, const Ensemble& ensemble);

/// Writes /points, with all that says where they lie, their classes, and a dataset for each attribute of the
/// points. Collective.
void put_points(hdf5::Writer& file, const Ensemble& ensemble);

/// Adds more to an HDF5 file of the sets `sets`.
using Annotate = std::function<void(hdf5::Writer& file, Range sets)>;

/// Writes an ensemble in the format of the name's extension. Its attributes go into .h5 files, and into the
/// formats that name their columns. Collective.
void write_points(const Team& team, const std::string& name, const Ensemble& ensemble,
                  const Annotate& annotate, const PointSource* source = nullptr);

}  // namespace bluecap
