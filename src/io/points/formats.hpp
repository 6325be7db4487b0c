#pragma once

#include <functional>
#include <optional>
#include <span>
#include <string>

#include "geometry/raw_points.hpp"
#include "io/points/point_writer.hpp"

namespace bluecap {

/// Where in a file the points are. Each is empty if the file must tell.
struct PointFileOptions {
  std::string columns = {};  ///< Of a table, as A,B[,C]: names, or numbers from 1.
  std::string dataset = {};  ///< Of an HDF5 or .npz file.
};

/// All that a table or a PLY file has in the row of each point, such as its name, colour or normal.
struct SourceRows {
  struct Column {
    std::string name;      ///< Empty if the file gives none.
    std::string ply_type;  ///< Empty if it holds text.
    int axis = -1;         ///< The coordinate that it is, if any.
  };

  std::vector<Column> columns;
  /// A field for each column. Numbers have a decimal point, and no marks between thousands.
  std::function<std::vector<std::string>(std::int64_t point)> fields_of;
};

/// One file to write. All the ranks of the team write it together.
struct PointOutput {
  const Team& team;
  const Path& path;
  const Ensemble& ensemble;
  std::function<void(hdf5::Writer&)> annotate;  ///< Adds the run's own data to a file of bluecap's.
};

/// All that the rest of bluecap knows of a point format. A file in formats/ defines it, and formats.cpp lists
/// it.
struct PointFormat {
  std::string_view extension;
  /// Fills in `raw`, whose name is the path. Throws an InputError that names it.
  void (*open)(const PointFileOptions&, RawPoints& raw);
  /// Null for a format that is only read.
  void (*write)(const PointOutput&) = nullptr;
  /// Throws an InputError if a file of that name cannot hold such points. May be null.
  void (*check)(const std::string& name, const Shape&) = nullptr;
  /// For a source that `open` has filled in. Null if its rows hold nothing beside the coordinates.
  std::optional<SourceRows> (*open_rows)(const PointFileOptions&, const RawPoints& raw) = nullptr;
  std::int64_t most_points = INT64_MAX;
  bool holds_sets = false;        ///< More than one.
  bool is_read_in_parts = false;  ///< So no rank needs memory for all of it.
  bool implies_domain = false;    ///< Its points must be placed in one before they are written.
  bool holds_smoothing_lengths = false;
  bool takes_columns = false;
  bool takes_dataset = false;
};

enum class Access { read, write };

std::span<const std::string_view> point_extensions(Access access);

/// By the path's extension. Throws an InputError that lists those there are.
const PointFormat& point_format(const Path& path, Access access);

/// Opens a file of point sets in any format. Failures throw an InputError that names the file.
RawPoints open_point_file(const Path& path, const PointFileOptions& options = {});

/// Unset for a source that is no file, or whose format has no columns.
std::optional<SourceRows> open_source_rows(const RawPoints& raw, const PointFileOptions& options);

/// Of the names of a file's arrays: the one that is `wanted`, the one named "points", or the only one.
std::string choose_array(const std::vector<std::string>& names, std::string_view wanted,
                         const std::string& source);

/// What a text format puts round and between the numbers.
struct RowLayout {
  std::string header = {};
  char separator = ' ';
  std::string_view after_point = {};  ///< Before any attributes.
  std::string_view footer = {};
  bool with_attributes = false;
};

/// A line for each point, with the digits that read back exactly, and a line `#` between sets.
void write_rows(const PointOutput& output, const RowLayout& layout);

/// A header, and then each coordinate as `encode` appends it.
void write_numbers(const PointOutput& output, std::string_view header, void (*encode)(double, std::string&));

/// PointFormat::open_rows, for the formats that have columns.
std::optional<SourceRows> rows_of_table(const PointFileOptions& options, const RawPoints& raw);
std::optional<SourceRows> rows_of_ply(const PointFileOptions& options, const RawPoints& raw);

}  // namespace bluecap
