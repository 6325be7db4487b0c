#pragma once

#include <span>

#include "base/record.hpp"
#include "measure/analysis.hpp"

namespace bluecap::operations {

/// A single number of an analysis. A row in the table of these gives it to the printed figures, the JSON, the
/// HDF5 attributes, a sweep's summary, the library and Python.
struct Figure {
  std::string_view name;
  std::optional<double> (*of)(const Measures&);  ///< Unset if it was not measured.
};
std::span<const Figure> figure_table();

/// The ensemble's size and frequency range, and then every figure.
Record figures_of(const Shape& shape, const AnalysisOptions& options, const Measures& measures);

/// The curves that were measured, by their names in an HDF5 file.
std::vector<std::pair<std::string, std::vector<double>>> curves_of(const Shape& shape,
                                                                   const Measures& measures);

}  // namespace bluecap::operations
