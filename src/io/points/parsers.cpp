#include "io/points/parsers.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <bluecap/error.hpp>

#include "io/binary.hpp"
#include "io/input_file.hpp"
#include "io/text/decode.hpp"
#include "io/text/fields.hpp"
#include "io/text/numbers.hpp"

namespace bluecap {
namespace {

InputError at_line(const std::string& source, std::int64_t line, std::string_view cause) {
  return InputError{fmt::format("{}, line {}: {}", source, line, cause)};
}

}  // namespace

void drop_zero_depth(ParsedPoints& points) {
  std::vector<double>& all = points.coordinates;
  for (std::size_t i = 2; points.dim == 3 && i < all.size(); i += 3) {
    if (all[i] != 0) return;
  }
  if (points.dim != 3) return;
  for (std::size_t i = 0; i < all.size() / 3 * 2; ++i) all[i] = all[i + i / 2];
  all.resize(all.size() / 3 * 2);
  points.dim = 2;
}

ParsedPoints parse_obj_points(std::string bytes, const std::string& source) {
  const std::string decoded = decode_text(std::move(bytes), source);
  ParsedPoints points{.dim = 3, .coordinates = {}, .lines = {}};
  Fields fields;
  std::int64_t number = 0;
  for (std::string_view text = decoded; !text.empty();) {
    const std::string_view line = take_line(text);
    ++number;
    split_fields(line.substr(0, line.find('#')), ' ', fields);
    if (fields.empty() || fields.front() != "v") continue;
    for (std::size_t axis = 1; axis <= 3; ++axis) {
      const auto value = axis < fields.size() ? parse_ungrouped_number(fields[axis]) : std::nullopt;
      if (!value)
        throw at_line(source, number, fmt::format("'{}' is not of the form 'v x y z'", excerpt(line)));
      points.coordinates.push_back(*value);
    }
    points.lines.push_back(number);
  }
  if (points.lines.empty()) throw InputError(fmt::format("{}: no line has a vertex, 'v x y z'", source));
  drop_zero_depth(points);
  return points;
}

ParsedPoints parse_eps_points(std::string bytes, const std::string& source) {
  const std::string decoded = decode_text(std::move(bytes), source);
  ParsedPoints points;
  std::vector<std::string_view> fields;
  std::int64_t open_saves = 0;
  std::int64_t number = 0;
  for (std::string_view text = decoded; !text.empty();) {
    const std::string_view line = take_line(text);
    ++number;
    split_fields(line.substr(0, line.find('%')), ' ', fields);
    open_saves += std::ranges::count(fields, "gsave") - std::ranges::count(fields, "grestore");
    if (fields.empty() || fields.back() != "p") continue;
    for (std::size_t axis = 0; axis < 2; ++axis) {
      const auto value = fields.size() == 3 ? parse_ungrouped_number(fields[axis]) : std::nullopt;
      if (!value)
        throw at_line(source, number, fmt::format("'{}' is not of the form 'x y p'", excerpt(line)));
      points.coordinates.push_back(*value);
    }
    points.lines.push_back(number);
  }
  if (points.lines.empty()) throw InputError(fmt::format("{}: no line has psa's form 'x y p'", source));
  if (open_saves > 0) throw at_line(source, number, "the file is truncated: it ends before its grestore");
  return points;
}

ParsedPoints parse_rps_points(std::string_view bytes, const std::string& source) {
  if (bytes.empty() || bytes.size() % 8 != 0) {
    throw InputError(
        fmt::format("{}: the file is truncated: its {} bytes are not a whole number of 8-byte points", source,
                    bytes.size()));
  }
  ParsedPoints points;
  for (std::size_t at = 0; at < bytes.size(); at += 4)
    points.coordinates.push_back(load<float>(&bytes[at], std::endian::little));
  return points;
}

}  // namespace bluecap
