#pragma once

#include <span>

#include "io/text/fields.hpp"

namespace bluecap {

struct Column {
  std::string name;          ///< Empty if the header gives none.
  bool numeric = false;      ///< Whether most of its values are numbers.
  bool empty = true;         ///< Whether it has no value at all.
  bool counts_rows = false;  ///< Whether it runs 0, 1, 2 or 1, 2, 3.
  bool whole = true;         ///< Whether its numbers have no fractions.
};

struct ChosenColumns {
  std::vector<std::size_t> columns;
  bool geographic = false;  ///< They are the longitude and the latitude.
  std::string remark = {};  ///< What was taken and what was left, if it had to guess.
};

/// Finds the coordinates by their names, or else takes the columns of numbers that are not known to be
/// something else. `chosen`, unless it is empty, names them as A,B[,C], or numbers them from 1. With
/// `leading`, any columns past the first three may be left. Throws an InputError that names `source`.
ChosenColumns coordinate_columns(std::span<const Column> columns, std::string_view chosen, bool leading,
                                 const std::string& source);

/// The columns that `chosen` gives as A,B[,C], in rows of `width` fields whose first ones have these names.
/// Throws an InputError that names `source`.
std::vector<std::size_t> chosen_columns(std::span<const std::string_view> names, std::size_t width,
                                        std::string_view chosen, const std::string& source);

/// The columns that these names settle: those that `chosen` names, or else the coordinates, or else a lone x
/// or the capacities. It is empty if they settle none.
std::vector<std::size_t> named_columns(const Fields& names, std::string_view chosen);

/// Finds the column of a list of capacities or weights. It is the column with that `name`, or else the one
/// column of numbers that could hold them. Throws an InputError that names `source`.
std::size_t value_column(std::span<const Column> columns, std::string_view name, const std::string& source);

}  // namespace bluecap
