#include "io/geojson.hpp"

#include <fmt/format.h>

#include <charconv>
#include <nlohmann/json.hpp>

#include "base/limits.hpp"
#include "base/setting.hpp"
#include "geometry/polygons.hpp"
#include "geometry/region.hpp"
#include "io/input_file.hpp"
#include "io/text/decode.hpp"
#include "io/text/fields.hpp"
#include "io/text/json_text.hpp"

namespace bluecap {
namespace {

using Json = nlohmann::json;

/// Whether the name of a coordinate reference system stands for longitudes and latitudes. Unset if it is
/// unknown. `in_range`: the coordinates could be those.
std::optional<bool> names_degrees(const std::string& crs, bool in_range) {
  const std::string name = lower_case(crs);
  for (const char* const known : {"crs84", "crs:84", "crs83", "crs27"}) {
    if (name.find(known) != std::string::npos) return true;
  }
  int code = 0;
  const std::string_view digits = std::string_view(name).substr(name.find_last_not_of("0123456789") + 1);
  std::from_chars(digits.data(), digits.data() + digits.size(), code);
  if (name.find("epsg") == std::string::npos || code == 0) return {};
  if (code >= 4000 && code < 5000) return {};
  // Newer datums, such as 6318 and 7844, have their codes among those of projections.
  constexpr int web_mercator = 3857;
  if (in_range && code >= 3800 && code < 11000 && code != web_mercator) return {};
  return false;
}

class GeoJson {
 public:
  GeoJson(std::string bytes, const std::string& source) : source_(source) {
    std::string text = decode_text(std::move(bytes), source);
    if (json_nests_past(text, limits::nesting_levels)) throw limits::nested_too_deeply(source, "brackets");
    // Only properties may be in another script, in any code page, and they are not read.
    std::ranges::replace_if(
        text, [](char c) { return (c & 0x80) != 0; }, '?');
    try {
      root_ = Json::parse(text);
      add(root_);
    } catch (const Json::exception& error) {
      throw InputError(fmt::format("{}: this is no GeoJSON, or it is damaged or truncated: {}", source,
                                   json_cause(error.what())));
    }
  }

  Polygons polygons;
  Polygons::Ring points;
  std::int64_t lines = 0;
  std::vector<std::string> warnings;

  /// `bounds` are those of the coordinates that are read.
  Reference reference(const Box& bounds, bool tells) {
    const bool in_range =
        are_degrees(bounds.low[0], bounds.low[1]) && are_degrees(bounds.high[0], bounds.high[1]);
    if (root_.contains("crs") && root_["crs"].is_null()) return {};
    std::string crs = crs_name();
    if (const auto degrees = names_degrees(crs, in_range)) return {*degrees, std::move(crs)};
    if (tells && !(in_range && crs.ends_with("4326"))) {
      warnings.push_back(
          fmt::format("{}: its coordinates are taken for {}", source_,
                      in_range ? "longitudes and latitudes, so areas are the globe's and distances are "
                                 "in metres. For a plane, give " +
                                     setting("coordinates", "plane")
                               : "a plane, as they are not all longitudes and latitudes"));
    }
    return {in_range, std::move(crs)};
  }

  /// Its `bbox`, if that can be a region and holds these bounds.
  std::optional<Region> region(const Box& bounds) const try {
    const auto [west, south, east, north] = root_.at("bbox").get<std::array<double, 4>>();
    const Region box{{west, south, 0}, {east, north, 0}};
    check_region(box);
    const Box stated{box.low, box.high};
    const bool holds = stated.distance2(bounds.low) + stated.distance2(bounds.high) == 0;
    return holds && dim_of(box) == 2 && root_.at("bbox").size() == 4 ? std::optional(box) : std::nullopt;
  } catch (const std::exception&) {
    return {};
  }

 private:
  std::string crs_name() const {
    const auto at = [&](const char* pointer) { return root_.value(Json::json_pointer(pointer), Json()); };
    if (!root_.contains("crs")) return "";
    if (root_["crs"].is_string()) return root_["crs"];
    if (const Json name = at("/crs/properties/name"); name.is_string()) return name;
    const Json code = at("/crs/properties/code");
    return code.is_number_integer() ? "EPSG:" + code.dump() : "";
  }

  const Json& list(const Json& value, std::string_view what) const {
    if (!value.is_array())
      throw InputError(fmt::format("{}: {} must be a list, not {}", source_, what, excerpt(value.dump())));
    return value;
  }

  std::array<double, 2> corner(const Json& position) const {
    if (!position.is_array() || position.size() < 2 || !position[0].is_number() || !position[1].is_number())
      throw InputError(
          fmt::format("{}: {} stands where a position [x, y] should", source_, excerpt(position.dump())));
    return {position[0].get<double>(), position[1].get<double>()};
  }

  void add_point(const Json& position) { points.push_back(corner(position)); }

  void add_polygon(const Json& rings) {
    std::vector<Polygons::Ring>& polygon = polygons.rings.emplace_back();
    for (const Json& ring : list(rings, "a polygon")) {
      polygon.emplace_back();
      for (const Json& position : list(ring, "a ring")) polygon.back().push_back(corner(position));
    }
  }

  void add(const Json& object) {
    if (object.is_null()) return;  // a feature may have no geometry
    const std::string type = object.at("type").get<std::string>();
    if (type == "Feature") return add(object.at("geometry"));
    if (type == "FeatureCollection" || type == "GeometryCollection") {
      const char* const members = type == "FeatureCollection" ? "features" : "geometries";
      for (const Json& member : list(object.at(members), members)) add(member);
      return;
    }
    if (type.ends_with("LineString")) {
      ++lines;
      return;
    }
    if (type != "Point" && type != "MultiPoint" && type != "Polygon" && type != "MultiPolygon")
      throw InputError(fmt::format("{}: '{}' is no type of GeoJSON", source_, excerpt(type)));
    const auto add_one = type.ends_with("Point") ? &GeoJson::add_point : &GeoJson::add_polygon;
    const Json& coordinates = list(object.at("coordinates"), "coordinates");
    if (type.starts_with("Multi")) {
      for (const Json& one : coordinates) (this->*add_one)(one);
    } else if (!coordinates.empty()) {
      (this->*add_one)(coordinates);
    }
  }

  const std::string& source_;
  Json root_;
};

}  // namespace

LoadedShape parse_geojson_polygons(std::string bytes, const std::string& source,
                                   std::optional<Coordinates> coordinates) {
  GeoJson file(std::move(bytes), source);
  Box bounds = Box::empty();
  for (const auto& rings : file.polygons.rings) {
    for (const Polygons::Ring& ring : rings) {
      for (const auto& [x, y] : ring) bounds.include({x, y, 0});
    }
  }
  Reference reference = file.reference(bounds, !coordinates);
  file.polygons.degrees = reference.degrees;
  if (file.lines > 0 || !file.points.empty())
    file.warnings.push_back(source + ": its lines and points have no inside, and are left out");
  return {std::move(file.polygons), std::move(reference.crs), std::move(file.warnings)};
}

ParsedPoints parse_geojson_points(std::string bytes, const std::string& source) {
  GeoJson file(std::move(bytes), source);
  if (file.points.empty()) throw InputError(source + ": it holds no Point or MultiPoint");
  ParsedPoints parsed;
  for (const auto& [x, y] : file.points) parsed.coordinates.insert(parsed.coordinates.end(), {x, y});
  parsed.reference = file.reference(bounds_of(file.points), false);
  parsed.geographic = parsed.reference.degrees;
  parsed.region = file.region(bounds_of(file.points));
  if (file.lines > 0 || !file.polygons.rings.empty())
    parsed.warnings.push_back(source + ": its lines and polygons are left out");
  return parsed;
}

std::string geojson_crs_member(const Reference& reference) {
  if (reference.crs.empty()) return reference.degrees ? "" : R"("crs": null, )";
  const std::string name = Json(reference.crs).dump(-1, ' ', true, Json::error_handler_t::replace);
  return fmt::format(R"("crs": {{"type": "name", "properties": {{"name": {}}}}}, )", name);
}

}  // namespace bluecap
