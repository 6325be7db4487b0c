#pragma once

#include <functional>
#include <optional>
#include <string>

#include "geometry/raw_points.hpp"

namespace bluecap {

/// All that a table or a PLY file has in the row of each point, such as its name, colour or normal.
struct SourceRows {
  struct Column {
    std::string name;      ///< Empty if the file gives none.
    std::string ply_type;  ///< Empty if it holds text.
    int axis = -1;         ///< The coordinate that it is, if any.
  };

  std::vector<Column> columns;
  /// A field for each column. Numbers have a decimal point, and no marks between thousands.
  std::function<std::vector<std::string>(std::int64_t point)> fields_of;
};

struct PointFileOptions;

/// PointFormat::open_rows, for the formats that have columns.
std::optional<SourceRows> rows_of_table(const PointFileOptions& options, const RawPoints& raw);
std::optional<SourceRows> rows_of_ply(const PointFileOptions& options, const RawPoints& raw);

}  // namespace bluecap
