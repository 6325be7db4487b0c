#pragma once

#include <array>

#include "io/points/parsers.hpp"
#include "io/text/dialect.hpp"

/// What the formats of particle simulations share: frames of atoms, each in a simulation box.
namespace bluecap {

struct SimulationBox {
  Position low{};
  Position high{};
  std::array<bool, 3> periodic{};
  bool triclinic = false;
};

/// The places of the fields in a frame's rows.
struct AtomColumns {
  std::size_t width = 0;  ///< Of a row; or 0 if rows may differ in that.
  std::vector<std::size_t> coordinates = {};
  std::array<bool, 3> scaled = {};      ///< For each coordinate, whether it is a fraction of the box's side.
  std::optional<std::size_t> id = {};   ///< The atoms are put in its order.
  std::vector<std::string> names = {};  ///< Of all the fields. Some may be empty.
};

struct AtomFrame {
  std::int64_t line = 0;  ///< Where it starts.
  std::int64_t atoms = 0;
  std::optional<SimulationBox> box = {};
  AtomColumns columns = {};
  bool box_fits_columns = false;  ///< The box applies even though the user has chosen the columns.
};

/// Goes through decoded text.
class LineCursor {
 public:
  explicit LineCursor(std::string_view text) : rest_(text) {}

  /// The next line, trimmed, whatever it holds.
  Line take();
  /// The next that is neither blank nor a comment. At the end of the file it is empty.
  Line take_filled();
  Line peek_filled() const { return LineCursor(*this).take_filled(); }

 private:
  std::string_view rest_;
  std::int64_t number_ = 0;
};

/// A whole number from 0 up.
std::optional<std::int64_t> parse_atom_count(std::string_view field);

/// Gathers frames as sets. Failures throw an InputError that names the source and the line.
class Trajectory {
 public:
  /// With `as_stored`, the user has chosen the columns, so no box applies to them.
  Trajectory(std::string source, bool as_stored) : source_(std::move(source)), as_stored_(as_stored) {}

  /// Takes the frame's rows from `lines`.
  void add(const AtomFrame& frame, const Dialect& dialect, LineCursor& lines);
  /// Says it once.
  void warn(std::int64_t line, std::string_view cause);
  /// The box becomes the region, and atoms are wrapped into it along its periodic axes. If every z is 0, the
  /// points are 2D.
  ParsedPoints finish() &&;

 private:
  double number(std::string_view field, std::int64_t line) const;
  void take_box(const AtomFrame& frame);
  void sort_last_frame(const std::vector<double>& ids);
  void fit_axis(int axis);
  void state_domain();

  std::string source_;
  bool as_stored_;
  ParsedPoints points_{.sets = 0, .coordinates = {}, .lines = {}};
  std::int64_t atoms_ = 0;            ///< In each frame.
  std::optional<SimulationBox> box_;  ///< It holds those of all frames.
  AtomColumns columns_;               ///< Of the first frame.
  bool columns_change_ = false;
  Dialect dialect_;
  std::vector<std::string> causes_;  ///< Of the warnings.
  std::int64_t box_line_ = 0;
  std::array<std::int64_t, 3> changes_at_{};  ///< For each axis, the first frame with another period, or 0.
};

}  // namespace bluecap
