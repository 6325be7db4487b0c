#pragma once

#include <cstdint>
#include <functional>
#include <string>
#include <vector>

namespace bluecap {

/// What comes with some points, such as their names, colours or normals: a row of cells for each. Every
/// reader gives one, and every writer that can name its columns takes one.
struct PointTable {
  struct Column {
    /// GeoJSON keeps a height and an id apart from the other properties. An `outline` is a polygon that
    /// stands for the point, in the notation of the file that is being written.
    enum class Role { data, x, y, z, height, id, outline };

    std::string name;
    std::string ply_type = "double";  ///< Empty if it holds text.
    Role role = Role::data;

    static Role role_of_axis(std::size_t axis) { return static_cast<Role>(axis + 1); }
    bool is_coordinate() const { return role == Role::x || role == Role::y || role == Role::z; }
  };

  struct Cell {
    /// A `value` is a number if it reads as one, and `text` stays text even then. `json` is any other value.
    enum class Kind { absent, value, text, json };

    std::string text = {};  ///< The text is unchanged from the source.
    Kind kind = Kind::absent;
    /// If `text` is a number such as 0,5, this is that number as a program writes it. Otherwise it is empty.
    std::string respelled = {};

    const std::string& plain() const { return respelled.empty() ? text : respelled; }
  };

  /// It has the coordinates too only if their names, types or digits are the source's own.
  std::vector<Column> columns = {};
  /// Appends a cell for each column. It is not safe to call from several threads.
  std::function<void(std::int64_t point, std::vector<Cell>&)> add_cells = [](std::int64_t,
                                                                             std::vector<Cell>&) {};
  std::vector<std::string> left_out = {};  ///< What the source has for its points, but no column holds.
  std::vector<std::string> warnings = {};
  /// It is the state of a simulation, of which whoever converts it to bare points wants only the positions.
  bool is_simulation = false;
  /// Returns a point's class. Only a table that is being carried has this, if its column `class` is valid.
  std::function<std::int64_t(std::int64_t point)> class_of = {};
};

}  // namespace bluecap
