#pragma once

#include "base/record.hpp"
#include "io/input_file.hpp"
#include "measure/analysis.hpp"

namespace bluecap {

/// Writes the radial curves as .csv, the spectrum as .png, or everything as .h5 with `attributes`.
/// Collective.
void write_analysis(const Path& path, const Sets& sets, const AnalysisOptions& options,
                    const Measures& measures, const Record& attributes);

}  // namespace bluecap
