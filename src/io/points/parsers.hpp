#pragma once

#include <bluecap/error.hpp>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

/// Parsers of point formats. Each takes a file's bytes, and throws an InputError that names `source`.
#include "geometry/raw_points.hpp"
#include "io/text/lines.hpp"

namespace bluecap {

/// Sets of equal size, with their coordinates as stored.
struct ParsedPoints {
  std::int64_t sets = 1;
  int dim = 2;
  std::vector<double> coordinates;
  std::vector<std::int64_t> lines;  ///< Of each point, in a text file.
  bool geographic = false;
  std::vector<std::string> warnings = {};
  std::optional<Space> space = {};    ///< If the file states one.
  std::optional<Region> region = {};  ///< If the file states one.
  Reference reference = {};           ///< If the file states one.
  // These three are as in RawPoints.
  std::function<PointTable(const RawPoints&)> read_table = {};
  bool has_only_coordinates = false;
  std::vector<std::int64_t> records = {};
};

struct TextOptions {
  std::string columns = {};  ///< The coordinates, as A,B[,C]. Empty if the file must tell.
  /// If the file lists one number in each row and no points, this names the number, such as "weight". No row
  /// is then taken for a count.
  std::string list_of = {};
  bool has_sets = false;        ///< The format is one in which a lone # stands between sets.
  bool has_attributes = false;  ///< The format is one in which other columns follow the coordinates.
};

/// A table, or a LAMMPS dump if it starts as one.
ParsedPoints parse_text_points(std::string bytes, const std::string& source, const TextOptions& options = {});
/// Frames of atoms, or a table. If all have z = 0 and no columns are chosen, they are 2D.
ParsedPoints parse_xyz_points(std::string bytes, const std::string& source, const std::string& columns = {});
/// The vertices of a mesh or a cloud. If all have z = 0, they are 2D.
ParsedPoints parse_obj_points(std::string bytes, const std::string& source);
ParsedPoints parse_ply_points(std::string_view bytes, const std::string& source);
ParsedPoints parse_pcd_points(std::string bytes, const std::string& source);
ParsedPoints parse_eps_points(std::string bytes, const std::string& source);
ParsedPoints parse_rps_points(std::string_view bytes, const std::string& source);

/// These take text that is decoded.
ParsedPoints parse_table_points(std::string_view text, const std::string& source, const TextOptions& options);
ParsedPoints parse_lammps_points(std::string_view text, const std::string& source, std::string_view columns);
bool is_lammps_dump(std::string_view text);

/// Reads a table's file again, for all its columns. `axes` are the columns of the coordinates, and `chosen`
/// is as in TextOptions.
PointTable carried_columns(const RawPoints& raw, std::span<const std::size_t> axes, std::string_view chosen);

/// For the formats that must give a z.
void drop_zero_depth(ParsedPoints& points);

/// Makes them the content of a source.
void hold(ParsedPoints parsed, RawPoints& raw);

/// Reads whole numbers from 0 up: a column of a table, or a plain list on any number of lines, perhaps after
/// a count that equals `sites`. Throws an InputError that names `source`.
std::vector<std::int64_t> parse_capacities(std::string bytes, const std::string& source, std::int64_t sites);

}  // namespace bluecap
