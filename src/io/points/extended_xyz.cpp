#include "io/points/extended_xyz.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>

#include "base/one_of.hpp"
#include "io/input_file.hpp"
#include "io/text/numbers.hpp"

namespace bluecap {
namespace {

/// An edge lies along its axis if its other coordinates are below this share of its length. They are not 0
/// where a program has made the edges from lengths and right angles.
constexpr double edge_rounding = 1e-9;
/// Of all properties together. Descriptors for machine learning have a few thousand.
constexpr std::int64_t most_property_columns = 1 << 16;

/// The length of the word, the quoted text or the list in brackets that `text` starts with.
std::size_t token_length(std::string_view text) {
  int depth = 0;
  char quote = 0;
  for (std::size_t i = 0; i < text.size(); ++i) {
    const char c = text[i];
    if (quote != 0) {
      if (c == quote) return i + 1;
      if (c == '\\') ++i;
    } else if (i == 0 && (c == '"' || c == '\'')) {
      quote = c;
    } else if (c == '[' || c == '{') {
      ++depth;
    } else if (c == ']' || c == '}') {
      --depth;
    } else if (depth <= 0 && (c == ' ' || c == '\t' || c == '=')) {
      return std::max<std::size_t>(i, 1);
    }
  }
  return text.size();
}

/// The keys are in lower case.
std::map<std::string, std::string_view> key_values(std::string_view text) {
  const auto take = [&] {
    const std::string_view token = text.substr(0, token_length(text));
    text = trim(text.substr(token.size()));
    return unquote(token);
  };
  std::map<std::string, std::string_view> values;
  while (!text.empty()) {
    const std::string_view key = take();
    if (!text.starts_with('=')) continue;
    text = trim(text.substr(1));
    values[lower_case(key)] = take();
  }
  return values;
}

Fields list_items(std::string_view value) {
  const bool decimal_commas = value.find_first_of(".[") == std::string_view::npos &&
                              value.find(", ") == std::string_view::npos &&
                              value.find(' ') != std::string_view::npos;
  const std::string_view gaps = decimal_commas ? " \t{}" : " \t{}[],";
  Fields items;
  for (std::size_t at = 0; (at = value.find_first_not_of(gaps, at)) != std::string_view::npos;) {
    items.push_back(value.substr(at, value.find_first_of(gaps, at) - at));
    at += items.back().size();
  }
  return items;
}

/// Empty unless all are finite numbers.
std::vector<double> list_numbers(std::string_view value) {
  std::vector<double> numbers;
  for (const std::string_view item : list_items(value)) {
    const auto number = parse_ungrouped_number(item);
    if (!number || !std::isfinite(*number)) return {};
    numbers.push_back(*number);
  }
  return numbers;
}

SimulationBox lattice_box(const std::vector<double>& edges, const std::vector<double>& origin) {
  SimulationBox box;
  for (std::size_t axis = 0; axis < 3; ++axis) {
    const double* const edge = &edges[3 * axis];
    const double start = origin.size() == 3 ? origin[axis] : 0;
    box.low[axis] = start + std::min(edge[axis], 0.0);
    box.high[axis] = start + std::max(edge[axis], 0.0);
    box.periodic[axis] = edge[axis] != 0;
    box.triclinic = box.triclinic || std::abs(edge[(axis + 1) % 3]) + std::abs(edge[(axis + 2) % 3]) >
                                         edge_rounding * std::abs(edge[axis]);
  }
  return box;
}

/// Returns whether there are three flags, or one for all axes.
bool apply_pbc(const Fields& flags, SimulationBox& box) {
  if (flags.size() != 1 && flags.size() != 3) return false;
  for (std::size_t axis = 0; axis < 3; ++axis) {
    const std::string flag = lower_case(flags[axis % flags.size()]);
    if (is_one_of(flag, {"f", "false", "0"})) {
      box.periodic[axis] = false;
    } else if (!is_one_of(flag, {"t", "true", "1"})) {
      return false;
    }
  }
  return true;
}

/// From triples of a name, a type and a count. Empty if it is anything else.
std::vector<std::string> property_names(const Fields& parts) {
  std::vector<std::string> names;
  for (std::size_t i = 0; parts.size() % 3 == 0 && i < parts.size(); i += 3) {
    const std::int64_t count = parse_atom_count(parts[i + 2]).value_or(0);
    if (count < 1 || count > most_property_columns - std::ssize(names)) return {};
    const bool is_place = count <= 3 && is_one_of(lower_case(parts[i]), {"pos", "position", "positions"});
    const std::string name = excerpt(parts[i]);
    for (std::int64_t k = 0; k < count; ++k) {
      names.push_back(is_place ? std::string(1, "xyz"[k])
                               : (count == 1 ? name : fmt::format("{}_{}", name, k + 1)));
    }
  }
  return names;
}

}  // namespace

XyzComment XyzComment::parse(const Line& line, const std::string& source) {
  XyzComment comment;
  if (line.text.find('=') == std::string_view::npos) return comment;
  auto values = key_values(line.text);
  const auto damaged = [&](const char* key, std::string_view form) {
    return at_line(
        source, line.number,
        fmt::format("extended XYZ's {} is {}, and not '{}'", key, form, excerpt(values[lower_case(key)])));
  };

  // Free text may say lattice=fcc or lattice=4.05, so only what is nearly right counts as damaged.
  const std::vector<double> edges = list_numbers(values["lattice"]);
  if (edges.size() != 9 && list_items(values["lattice"]).size() > 6) throw damaged("Lattice", "nine numbers");
  if (edges.size() == 9 && std::ranges::count(edges, 0.0) < 9) {
    comment.box = lattice_box(edges, list_numbers(values["origin"]));
    if (values.contains("pbc") && !apply_pbc(list_items(values["pbc"]), *comment.box))
      throw damaged("pbc", "three of T and F");
  }
  Fields parts;
  split_fields(values["properties"], ':', parts);
  comment.names = property_names(parts);
  if (comment.names.empty() && std::ranges::count(parts, "R") > 0)
    throw damaged("Properties", "a list of name:type:count");
  return comment;
}

}  // namespace bluecap
