// A feature for each point, for maps.
#include <fmt/format.h>

#include "io/geojson.hpp"
#include "io/output_file.hpp"
#include "io/points/formats.hpp"

namespace bluecap {
namespace {

void open_geojson(const PointFileOptions& /*options*/, RawPoints& raw) {
  hold(parse_geojson_points(read_file(raw.name), raw.name), raw);
}

void check_geojson(const std::string& name, const Shape& shape) {
  if (shape.space.dim != 2) throw InputError(name + ": a .geojson file holds 2D points only");
}

void write_geojson(const PointOutput& output) {
  const Shape& shape = output.ensemble.shape;
  const std::vector<double>& all = output.ensemble.coordinates;
  std::string header = R"({"type": "FeatureCollection", )" + geojson_crs_member(shape.reference);
  if (const auto& box = shape.region)
    header +=
        fmt::format(R"("bbox": [{}, {}, {}, {}], )", box->low[0], box->low[1], box->high[0], box->high[1]);
  const std::int64_t first = output.team.exclusive_scan(std::ssize(all) / 2);
  const auto encode = [&](Range block, std::string& text) {
    for (auto i = block.first; i < block.last; ++i) {
      text += fmt::format(R"({}{{"type": "Feature", "properties": {{"point": {}}}, )"
                          R"("geometry": {{"type": "Point", "coordinates": [{}, {}]}}}})",
                          first + i > 0 ? ",\n" : "\n", first + i, all[2 * i], all[2 * i + 1]);
    }
  };
  write_in_turn(output.team, output.path,
                {{header + R"("features": [)", std::ssize(all) / 2, encode, "\n]}\n"}});
}

}  // namespace

extern const PointFormat geojson_format{
    .extension = ".geojson", .open = open_geojson, .write = write_geojson, .check = check_geojson};

}  // namespace bluecap
