#include "io/text/headings.hpp"

#include <algorithm>
#include <array>
#include <cctype>

#include "io/text/numbers.hpp"

namespace bluecap {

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
