#include "io/text/columns.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cctype>
#include <charconv>
#include <map>
#include <optional>

#include "base/one_of.hpp"
#include "base/setting.hpp"
#include "io/input_file.hpp"
#include "io/text/numbers.hpp"

namespace bluecap {
namespace {

using Words = std::vector<std::string>;
using Indices = std::vector<std::size_t>;

/// In lower case and without a unit in brackets: "posX (mm)" gives "pos" and "x".
Words words_of(std::string_view name) {
  name = name.substr(0, name.find_first_of("([/", 1));
  Words words(1);
  for (std::size_t i = 0; i < name.size(); ++i) {
    const auto c = static_cast<unsigned char>(name[i]);
    const bool letter = std::isalnum(c) != 0 || c > 127;
    const bool hump =
        i > 0 && std::isupper(c) != 0 && std::islower(static_cast<unsigned char>(name[i - 1])) != 0;
    if ((!letter || hump) && !words.back().empty()) words.emplace_back();
    if (letter) words.back() += lower_case(name.substr(i, 1));
  }
  if (words.back().empty()) words.pop_back();
  return words;
}

enum Axis { x, y, z, longitude, latitude, axes };

std::optional<Axis> axis_of(std::string_view word) {
  if (is_one_of(word, {"x", "easting", "east"})) return x;
  if (is_one_of(word, {"y", "northing", "north"})) return y;
  if (word == "z") return z;
  if (is_one_of(word, {"lon", "lng", "long", "longitude"})) return longitude;
  if (is_one_of(word, {"lat", "latitude"})) return latitude;
  return {};
}

/// The axis that a name gives, and the rest of the name, which the other axes' names share.
std::optional<std::pair<Axis, std::string>> parse_name(std::string_view name) {
  Words words = words_of(name);
  for (auto word = words.begin(); word != words.end(); ++word) {
    if (const auto axis = axis_of(*word)) {
      words.erase(word);
      return std::pair(*axis, fmt::format("{}", fmt::join(words, "_")));
    }
  }
  if (words.size() != 1) return {};
  const std::string& word = words.front();  // such as px, xpos or x0
  if (const auto axis = axis_of(word.substr(word.size() - 1)); axis && word.size() <= 6)
    return std::pair(*axis, word.substr(0, word.size() - 1));
  if (const auto axis = axis_of(word.substr(0, 1))) return std::pair(*axis, word.substr(1));
  return {};
}

std::optional<ChosenColumns> named_coordinates(std::span<const Column> columns) {
  std::map<std::string, std::array<std::optional<std::size_t>, axes>> families;
  for (std::size_t i = columns.size(); i-- > 0;) {  // so that of two with one name, the first counts
    if (const auto parsed = parse_name(columns[i].name)) families[parsed->second][parsed->first] = i;
  }
  std::optional<ChosenColumns> best;
  std::tuple<int, bool, std::size_t> least;
  for (const auto& [stem, at] : families) {
    ChosenColumns found{{}, !(at[x] && at[y])};
    if (found.geographic && !(at[longitude] && at[latitude])) continue;
    found.columns = found.geographic ? Indices{*at[longitude], *at[latitude]} : Indices{*at[x], *at[y]};
    if (!found.geographic && at[z]) found.columns.push_back(*at[z]);
    const bool place = stem.starts_with("pos") || stem.starts_with("coord") || stem.starts_with("cent") ||
                       is_one_of(stem, {"p", "point", "points"});
    const std::tuple rank(stem.empty() ? 0 : (place ? 1 : 2), found.geographic, found.columns.front());
    if (best && rank >= least) continue;
    best = found;
    least = rank;
  }
  return best;
}

bool is_label(const Column& column, bool has_header) {
  const Words words = words_of(column.name);
  if (words.empty()) return has_header && column.whole;
  return is_one_of(words.front(), {"unnamed", "row", "name", "label"})
             ? words.front() != "row" || column.counts_rows
             : is_one_of(words.back(), {"id", "index", "idx", "fid", "objectid", "no", "nr", "number"});
}

bool is_attribute(const Column& column) {
  const Words words = words_of(column.name);
  return !words.empty() && is_one_of(words.back(), {"weight", "weights", "radius", "capacity", "mass",
                                                    "value", "size", "area", "population", "demand",
                                                    "density", "count", "intensity", "time", "class", "set"});
}

/// The columns of numbers, less those that label the rows.
Indices measured_columns(std::span<const Column> columns) {
  const bool has_header =
      std::ranges::any_of(columns, [](const Column& column) { return !column.name.empty(); });
  Indices found;
  for (std::size_t i = 0; i < columns.size(); ++i) {
    if (columns[i].numeric && !is_label(columns[i], has_header)) found.push_back(i);
  }
  // An index beside whole numbers could be a lattice's coordinate.
  const auto is_whole = [&](std::size_t i) { return columns[i].whole; };
  if (found.size() > 2 && columns[found[0]].counts_rows &&
      (found.size() > 3 || !std::ranges::all_of(found, is_whole)))
    found.erase(found.begin());
  return found;
}

std::string list_of(std::span<const Column> columns, const Indices& some) {
  constexpr std::size_t most = 8;
  std::vector<std::string> names;
  for (std::size_t i = 0; i < std::min(some.size(), most); ++i)
    names.push_back(columns[some[i]].name.empty() ? fmt::format("column {}", some[i] + 1)
                                                  : fmt::format("'{}'", excerpt(columns[some[i]].name)));
  return fmt::format("{}{}", fmt::join(names, ", "), some.size() > most ? " and more" : "");
}

Indices all_but(std::span<const Column> columns, const Indices& taken) {
  Indices rest;
  for (std::size_t i = 0; i < columns.size(); ++i) {
    if (!columns[i].empty && std::ranges::count(taken, i) == 0) rest.push_back(i);
  }
  return rest;
}

std::size_t find_column(std::span<const Column> columns, std::string_view name, const std::string& source) {
  auto found = std::ranges::find(columns, name, &Column::name);
  std::size_t number = 0;
  const bool numbered =
      std::from_chars(name.data(), name.data() + name.size(), number).ptr == name.data() + name.size();
  if (numbered && number >= 1 && number <= columns.size()) return number - 1;
  if (found == columns.end() && !words_of(name).empty())
    found = std::ranges::find(columns, words_of(name),
                              [](const Column& column) { return words_of(column.name); });
  if (found != columns.end() && !name.empty()) return found - columns.begin();
  throw InputError(fmt::format("{}: {} names '{}', but the columns are {}; give names, or numbers from 1",
                               source, setting("columns"), excerpt(name),
                               list_of(columns, all_but(columns, {}))));
}

ChosenColumns chosen_coordinates(std::span<const Column> columns, std::string_view chosen,
                                 const std::string& source) {
  Fields names;
  split_fields(chosen, ',', names);
  Indices found;
  for (const std::string_view name : names) {
    found.push_back(find_column(columns, name, source));
    if (found.size() > 3 || std::ranges::count(found, found.back()) > 1)
      throw InputError(fmt::format("{} must name one to three different columns, and not '{}'",
                                   setting("columns"), excerpt(chosen)));
  }
  if (found.size() != 2) return {found};
  const auto named = named_coordinates(std::array{columns[found[0]], columns[found[1]]});
  if (!named || !named->geographic) return {found};
  return {{found[named->columns[0]], found[named->columns[1]]}, true};
}

}  // namespace

ChosenColumns coordinate_columns(std::span<const Column> columns, std::string_view chosen, bool leading,
                                 const std::string& source) {
  if (!chosen.empty()) return chosen_coordinates(columns, chosen, source);
  ChosenColumns found = named_coordinates(columns).value_or(ChosenColumns());
  if (found.columns.empty()) {
    found.columns = measured_columns(columns);
    std::erase_if(found.columns, [&](std::size_t i) { return is_attribute(columns[i]); });
    if (leading) found.columns.resize(std::min<std::size_t>(found.columns.size(), 3));
  }
  if (found.columns.empty() || found.columns.size() > 3) {
    throw InputError(
        fmt::format("{}: which of {} are the coordinates? Name them x, y and z in a header, or give {}; with "
                    "decimal commas, separate the fields by semicolons",
                    source, list_of(columns, all_but(columns, {})), setting("columns", "A,B")));
  }
  const Indices left = all_but(columns, found.columns);
  const bool may_be_index = found.columns.size() == 3 && columns[found.columns[0]].counts_rows &&
                            columns[found.columns[0]].name.empty();
  if (left.empty() && !may_be_index) return found;
  found.remark = fmt::format(
      "{}: the coordinates are {}; {}. To choose others, use {}", source, list_of(columns, found.columns),
      left.empty() ? "the first could be an index"
                   : fmt::format("{} {} not used", list_of(columns, left), left.size() == 1 ? "is" : "are"),
      setting("columns"));
  return found;
}

std::vector<std::size_t> chosen_columns(std::span<const std::string_view> names, std::size_t width,
                                        std::string_view chosen, const std::string& source) {
  std::vector<Column> columns(std::max(width, names.size()), {.name = {}, .empty = false});
  for (std::size_t i = 0; i < names.size(); ++i) columns[i].name = names[i];
  return chosen_coordinates(columns, chosen, source).columns;
}

std::size_t capacity_column(std::span<const Column> columns, const std::string& source) {
  const auto is_named = [](const Column& column) {
    return std::ranges::any_of(words_of(column.name), [](const auto& word) {
      return is_one_of(word, {"capacity", "capacities", "cap"});
    });
  };
  if (std::ranges::count_if(columns, is_named) == 1)
    return std::ranges::find_if(columns, is_named) - columns.begin();
  Indices found = measured_columns(columns);
  for (const std::size_t coordinate : named_coordinates(columns).value_or(ChosenColumns()).columns)
    std::erase(found, coordinate);
  if (found.size() == 1) return found.front();
  throw InputError(fmt::format("{}: which of {} holds the capacities? Name that one 'capacity'", source,
                               list_of(columns, all_but(columns, {}))));
}

bool is_heading(const Fields& fields) {
  const auto words =
      std::ranges::count_if(fields, [](auto field) { return !field.empty() && !is_number(field); });
  const auto fractions = std::ranges::count_if(fields, [](auto field) {
    return is_number(field) && field.find_first_of(".,") != std::string_view::npos;
  });
  const auto is_gap = [](auto field) {
    return field == "NA" || field == "None" || field == "null" || field.starts_with("#N");
  };
  if (std::ranges::any_of(fields, is_gap)) return false;
  if (words > 2) return fractions < 2;
  return words > 0 && fractions == 0 && fields.front().find_first_of("0123456789.-+") != 0;
}

void join_units(Fields& names) {
  Fields joined;
  for (const std::string_view name : names) {
    if (joined.empty() || name.find_first_of("([/") != 0) {
      joined.push_back(name);
    } else {
      joined.back() = {joined.back().data(), name.data() + name.size()};
    }
  }
  names = std::move(joined);
}

Fields names_in_comment(std::string_view comment, char separator) {
  comment.remove_prefix(std::min(comment.find_first_not_of("#%/ "), comment.size()));
  if (separator == ' ' || comment.find(separator) == std::string_view::npos)
    separator = comment.find(',') != std::string_view::npos ? ',' : ' ';
  Fields names;
  split_fields(comment, separator, names);
  if (separator == ' ') join_units(names);
  return names;
}

bool is_units(const Fields& fields, std::span<const Column> columns) {
  for (std::size_t i = 0; i < fields.size(); ++i) {
    const std::string word = lower_case(fields[i]);
    const bool bracketed = word.starts_with('(') || word.starts_with('[');
    const bool known =
        std::ranges::count(std::array<std::string_view, 14>{"m", "mm", "cm", "km", "um", "µm", "nm", "in",
                                                            "ft", "px", "deg", "°", "rad", "kg"},
                           word) > 0;
    if (!word.empty() && word != "-" && !bracketed && !(known && i < columns.size() && columns[i].numeric))
      return false;
  }
  return true;
}

bool has_lost_a_number(const Fields& fields, std::span<const Column> columns) {
  for (std::size_t i = 0; i < columns.size() && !columns.front().numeric; ++i) {
    const std::string word = i < fields.size() ? lower_case(fields[i]) : "";
    const bool is_name = !word.empty() && std::isalpha(static_cast<unsigned char>(word[0])) != 0 &&
                         word != "n/a" && !is_number(word.substr(word.rfind(' ') + 1));
    if (columns[i].numeric && !is_name) return true;
  }
  return false;
}

bool names_an_axis(const Fields& names) {
  return std::ranges::any_of(names, [](auto name) {
    return lower_case(name.substr(0, name.find_first_of(" ([/_"))) == "x" ||
           lower_case(name).starts_with("lat");
  });
}

}  // namespace bluecap
