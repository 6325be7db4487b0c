#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

/// Parsers of point formats. Each takes a file's bytes, and throws an InputError that names `source`.
namespace bluecap {

/// Sets of equal size, with their coordinates as stored.
struct ParsedPoints {
  std::int64_t sets = 1;
  int dim = 2;
  std::vector<double> coordinates;
  std::vector<std::int64_t> lines;  ///< Of each point, in a text file.
  bool geographic = false;
  std::vector<std::string> warnings = {};
};

struct TextOptions {
  std::string columns = {};     ///< The coordinates, as A,B[,C]. Empty if the file must tell.
  bool has_sets = false;        ///< The format is one in which a lone # stands between sets.
  bool has_attributes = false;  ///< The format is one in which other columns follow the coordinates.
};

ParsedPoints parse_text_points(std::string bytes, const std::string& source, const TextOptions& options = {});
/// The vertices of a mesh or a cloud. If all have z = 0, they are 2D.
ParsedPoints parse_obj_points(std::string bytes, const std::string& source);
ParsedPoints parse_ply_points(std::string_view bytes, const std::string& source);
ParsedPoints parse_eps_points(std::string bytes, const std::string& source);
ParsedPoints parse_rps_points(std::string_view bytes, const std::string& source);

/// For the formats that must give a z.
void drop_zero_depth(ParsedPoints& points);

}  // namespace bluecap
