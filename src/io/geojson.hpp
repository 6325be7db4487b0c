#pragma once

#include "geometry/sampling_domain.hpp"
#include "io/points/parsers.hpp"

/// GeoJSON (RFC 7946), with the member `crs` of the specification of 2008. Each parser takes a file's bytes,
/// and throws an InputError that names `source`.
namespace bluecap {

/// Unless `coordinates` are given, it warns of what it takes them for.
LoadedShape parse_geojson_polygons(std::string bytes, const std::string& source,
                                   std::optional<Coordinates> coordinates = {});
ParsedPoints parse_geojson_points(std::string bytes, const std::string& source);

/// A cell as a JSON value. Text that is not UTF-8 is taken for Windows-1252.
std::string json_of(PointTable::Cell cell);

/// The JSON member `crs`, with its trailing comma; empty for the default of RFC 7946.
std::string geojson_crs_member(const Reference& reference);

}  // namespace bluecap
