#pragma once

#include <cstdint>
#include <string>
#include <vector>

/// Parsers of point formats. Each takes a file's bytes, and throws an InputError that names `source`.
namespace bluecap {

/// Sets of equal size, with their coordinates as stored.
struct ParsedPoints {
  std::int64_t sets = 1;
  int dim = 2;
  std::vector<double> coordinates;
  std::vector<std::int64_t> lines;  ///< Of each point, in a text file.
};

/// .txt and .csv, or .dat if a lone # `breaks` sets.
ParsedPoints parse_text_points(std::string bytes, const std::string& source, bool breaks);
ParsedPoints parse_eps_points(std::string bytes, const std::string& source);
ParsedPoints parse_rps_points(std::string_view bytes, const std::string& source);

}  // namespace bluecap
