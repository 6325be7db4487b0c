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
  std::string list_of = {};  ///< As in TextOptions.
};

/// One file to write. All the ranks of the team write it together.
struct PointOutput {
  const Team& team;
  const Path& path;
  const Ensemble& ensemble;
  std::function<void(hdf5::Writer&)> annotate;  ///< Adds the run's own data to a file of bluecap's.
  const PointSource* source = nullptr;          ///< If the points were read from one.
  /// A table gets these columns too, for this rank's points.
  const PointTable* added = nullptr;
};

/// About how many bytes a file takes for each thing in it.
struct FormatSize {
  double number = 19.3;  ///< By default this is text, with all the digits and a separator.
  double point = 0;      ///< This comes on top of its numbers.
  double gas = 0;        ///< A particle of gas takes so much more.
  double header = 0;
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
  /// Writes some points of a file of this format, with their records unchanged. It is for the formats that
  /// have no `write`, and may be null. Not collective.
  void (*copy_records)(const RawPoints& source, std::span<const std::int64_t> points,
                       const Path& output) = nullptr;
  std::int64_t most_points = INT64_MAX;
  bool holds_sets = false;                ///< More than one.
  bool is_read_in_parts = false;          ///< So no rank needs memory for all of it.
  bool implies_domain = false;            ///< Its points must be placed in one before they are written.
  bool holds_classes_and_masses = false;  ///< It stores those by itself, and not as columns of a table.
  bool holds_smoothing_lengths = false;
  /// Whether it can write a column of a table. Null if it has only coordinates.
  bool (*holds_column)(const PointTable::Column&) = nullptr;
  bool takes_columns = false;
  bool takes_dataset = false;
  FormatSize size = {};
};

/// To `copy` is to write points that were read, which some formats can do only from a file of their own.
enum class Access { read, write, copy };

std::span<const std::string_view> point_extensions(Access access);

/// A snapshot can be recognised from this many of its first bytes.
inline constexpr std::size_t longest_signature = 4096;

/// Chooses the format by the path's extension. A snapshot that is to be read may have none, or .dat, and is
/// then recognised by its content. Throws an InputError that lists the extensions.
const PointFormat& point_format(const Path& path, Access access);

/// Opens a file of point sets in any format. Failures throw an InputError that names the file.
RawPoints open_point_file(const Path& path, const PointFileOptions& options = {});

/// Of the names of a file's arrays: the one that is `wanted`, the one named "points", or the only one.
std::string choose_array(const std::vector<std::string>& names, std::string_view wanted,
                         const std::string& source);

/// What a text format puts round and between the numbers.
struct RowLayout {
  std::string header = {};
  char separator = ' ';
  std::string_view after_point = {};
  std::string_view footer = {};
};

/// A line for each point, with the digits that read back exactly, and a line `#` between sets.
void write_rows(const PointOutput& output, const RowLayout& layout);

/// A header, and then each coordinate as `encode` appends it.
void write_numbers(const PointOutput& output, std::string_view header, void (*encode)(double, std::string&));

}  // namespace bluecap
