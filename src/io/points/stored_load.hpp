#pragma once

#include "io/points/formats.hpp"

/// Reading the loads and snapshots of N-body and SPH codes, which may be in several files.
namespace bluecap {

/// A code may be compiled with any number of types. SWIFT has seven.
inline constexpr int most_particle_types = 64;

/// What a reader has found in one file, or in all the files of a snapshot.
struct StoredLoad {
  using Counts = std::array<std::int64_t, most_particle_types>;

  Counts counts{};
  /// The counts that the header states for all the files together. They may be 0, or right only modulo 2³².
  Counts totals{};
  std::int64_t files = 1;
  double time = 0;
  std::vector<double> sides = {};   ///< One for all axes, or one for each.
  std::vector<double> origin = {};  ///< To which the coordinates are relative, if it is stated.
  Axes wrapping = all_axes;
  std::optional<int> dim = {};  ///< Or else 2 if every z is 0.
  /// Three coordinates for each of some particles of a type.
  std::function<std::vector<double>(int type, Range particles)> read = {};
};

/// The type that a dataset's name stands for, as in PartType1 or /PartType1/Coordinates.
std::optional<int> type_named(std::string_view dataset);

/// Opens the snapshot of which `raw.name` is any one file. `raw` gets the particles of the type that
/// `dataset` names, or else all of them. `open_file` reads the header of one file.
void open_load(StoredLoad (*open_file)(const std::string& name), const std::string& dataset, RawPoints& raw);

/// Whether a file's first bytes are a header of GADGET's.
bool is_gadget(std::string_view start);

/// Whether an HDF5 file is in the layout of GADGET and SWIFT, which `raw` then gets.
bool open_snapshot(const PointFileOptions& options, RawPoints& raw);

}  // namespace bluecap
