#include "io/points/parsers.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <bluecap/error.hpp>
#include <cmath>
#include <span>

#include "io/binary.hpp"
#include "io/input_file.hpp"
#include "io/text/decode.hpp"
#include "io/text/fields.hpp"
#include "io/text/table.hpp"

namespace bluecap {
namespace {

using Rows = std::span<const Table::Row>;

InputError at_line(const std::string& source, std::int64_t line, std::string_view cause) {
  return InputError{fmt::format("{}, line {}: {}", source, line, cause)};
}

/// Takes off a first row that counts the others, and perhaps gives their dimension too.
Rows without_count(const Table& table, Rows rows, const std::string& source) {
  const Table::Row& first = rows.front();
  const double count = table.values[first.first];
  const auto rest = static_cast<double>(rows.size() - 1);
  if (count < 0 || count != std::floor(count) || rows.size() < 2) {
    if (first.size == 1 && count > 1 && rows.size() == 1)
      throw at_line(source, first.line, fmt::format("the count is {}, but no points follow", count));
    return rows;
  }
  const auto dim = static_cast<double>(rows[1].size);
  if (first.size == 2)
    return count == rest && table.values[first.first + 1] == dim && dim > 1 ? rows.subspan(1) : rows;
  if (first.size != 1) return rows;
  if (count == rest) return rows.subspan(1);
  const bool scaled_1d = dim == 1 && (count <= 1 || table.values[rows[1].first] > 1);
  if (scaled_1d) return rows;
  throw at_line(source, first.line, fmt::format("the count is {}, but {} points follow", count, rest));
}

}  // namespace

ParsedPoints parse_text_points(std::string bytes, const std::string& source, bool breaks) {
  const Table table = parse_table(decode_text(std::move(bytes), source), source);
  std::vector<Rows> sets;
  for (Rows rest = table.rows; !rest.empty();) {
    const auto end = std::find_if(rest.begin() + 1, rest.end(),
                                  [&](const auto& row) { return breaks && row.after_break; });
    sets.push_back(without_count(table, {rest.begin(), end}, source));
    rest = {end, rest.end()};
  }

  const Table::Row& model = sets.front().front();
  if (model.size > 3) {
    throw at_line(
        source, model.line,
        fmt::format(
            "{} numbers are too many for a point. Name the columns x, y and z in a header; with decimal "
            "commas, separate the fields by semicolons",
            model.size));
  }
  ParsedPoints points{std::ssize(sets), static_cast<int>(model.size), {}, {}};
  for (const Rows rows : sets) {
    if (rows.size() != sets.front().size()) {
      throw at_line(
          source, rows.front().line,
          fmt::format("the set from here has {} points, but the first has {}; sets must be of equal size",
                      rows.size(), sets.front().size()));
    }
    for (const Table::Row& row : rows) {
      if (row.size != model.size) {
        throw at_line(source, row.line,
                      fmt::format("this line has {} number{}, but line {} has {}", row.size,
                                  row.size == 1 ? "" : "s", model.line, model.size));
      }
      const auto first = table.values.begin() + static_cast<std::ptrdiff_t>(row.first);
      points.coordinates.insert(points.coordinates.end(), first, first + points.dim);
      points.lines.push_back(row.line);
    }
  }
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
    split_fields(line.substr(0, line.find('%')), fields);
    open_saves += std::ranges::count(fields, "gsave") - std::ranges::count(fields, "grestore");
    if (fields.empty() || fields.back() != "p") continue;
    for (std::size_t axis = 0; axis < 2; ++axis) {
      const auto value = fields.size() == 3 ? parse_number(fields[axis]) : std::nullopt;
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
