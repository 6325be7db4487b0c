#pragma once

#include <optional>
#include <string_view>

namespace bluecap {

/// Reads a number as a program writes it. NaN and infinity are numbers here.
std::optional<double> parse_plain_number(std::string_view field);

/// Reads a number however it is written: also with a plus or a typographic minus, Fortran's D or
/// Mathematica's *^ for E, a decimal comma, or marks between thousands. Where the field alone does not tell,
/// as in 1,250, `decimal_mark` does.
std::optional<double> parse_number(std::string_view field, char decimal_mark = '.');

/// For the formats that never group thousands, so that a comma is a decimal mark.
inline std::optional<double> parse_ungrouped_number(std::string_view field) {
  return parse_number(field, field.find('.') == std::string_view::npos ? ',' : '.');
}

inline bool is_number(std::string_view field) { return parse_number(field).has_value(); }

/// Whether it has digits, and nothing else.
inline bool is_whole(std::string_view field) {
  return !field.empty() && field.find_first_not_of("0123456789") == std::string_view::npos;
}

/// What a number shows of its file's decimal mark.
struct MarkEvidence {
  bool point = false;
  bool comma = false;
  bool whole = false;          ///< It has no mark at all.
  std::string_view ambiguous;  ///< Such as 1,250, whose comma could be either.

  void add(std::string_view field);
};

}  // namespace bluecap
