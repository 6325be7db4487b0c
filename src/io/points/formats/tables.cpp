// Rows of numbers as text. One parser reads them all.
#include <fmt/format.h>

#include "io/points/formats.hpp"
#include "io/points/parsers.hpp"

namespace bluecap {
namespace {

void open_table(const PointFileOptions& options, RawPoints& raw) {
  hold(parse_text_points(read_file(raw.name), raw.name, {options.columns}), raw);
}

void open_dat(const PointFileOptions& options, RawPoints& raw) {
  hold(parse_text_points(read_file(raw.name), raw.name, {.columns = options.columns, .has_sets = true}), raw);
}

void write_txt(const PointOutput& output) {
  write_rows(output, {fmt::format("{}\n", output.ensemble.shape.points)});
}

void write_dat(const PointOutput& output) { write_rows(output, {}); }

template <char Separator>
void write_with_header(const PointOutput& output) {
  std::string header = "x";
  for (int axis = 1; axis < output.ensemble.shape.space.dim; ++axis) header += {Separator, "xyz"[axis]};
  if (output.ensemble.shape.reference.degrees) header = fmt::format("lon{}lat", Separator);
  for (const PointAttribute& attribute : output.ensemble.attributes) {
    for (const std::string& name : attribute.columns) header += Separator + name;
  }
  write_rows(output, {.header = header + '\n', .separator = Separator, .with_attributes = true});
}

}  // namespace

extern const PointFormat txt_format{.extension = ".txt",
                                    .open = open_table,
                                    .write = write_txt,
                                    .open_rows = rows_of_table,
                                    .takes_columns = true};
extern const PointFormat dat_format{.extension = ".dat",
                                    .open = open_dat,
                                    .write = write_dat,
                                    .open_rows = rows_of_table,
                                    .holds_sets = true,
                                    .takes_columns = true};
extern const PointFormat csv_format{.extension = ".csv",
                                    .open = open_table,
                                    .write = write_with_header<','>,
                                    .open_rows = rows_of_table,
                                    .takes_columns = true};
extern const PointFormat tsv_format{.extension = ".tsv",
                                    .open = open_table,
                                    .write = write_with_header<'\t'>,
                                    .open_rows = rows_of_table,
                                    .takes_columns = true};

}  // namespace bluecap
