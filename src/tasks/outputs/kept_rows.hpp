#pragma once

#include "io/points/formats.hpp"

namespace bluecap {

/// Writes some rows of a file of points with all their columns, if it has any beside the coordinates, and if
/// the output's format can name them. Returns whether it did. The ranks give consecutive stretches of the
/// rows. Collective.
bool write_kept_rows(const Team& team, const Path& output, const RawPoints& source,
                     const PointFileOptions& options, std::span<const std::int64_t> rows, Observer& observer);

}  // namespace bluecap
