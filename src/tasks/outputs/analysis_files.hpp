#pragma once

#include "base/record.hpp"
#include "io/input_file.hpp"
#include "operations/analyze.hpp"
#include "tasks/arrays.hpp"

namespace bluecap {

/// Writes the radial curves as .csv, the spectrum as .png, or everything as .h5 with `attributes`.
/// Collective.
void write_analysis(const Team& team, const Path& path, const operations::AnalyzeProblem& problem,
                    const operations::Measured& measured, const Record& attributes);

/// Keeps what an .h5 file would hold, but of the points only the first set. Collective.
void keep_analysis(const Team& team, Arrays& arrays, const operations::AnalyzeProblem& problem,
                   const operations::Measured& measured, const Record& attributes);

}  // namespace bluecap
