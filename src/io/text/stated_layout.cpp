// The layout of a table whose header names the columns that are wanted.
#include <fmt/format.h>

#include <algorithm>
#include <optional>

#include "io/text/header.hpp"
#include "io/text/layout.hpp"

namespace bluecap {
namespace {

struct StatedHeader {
  std::size_t place;  ///< Among the lines.
  std::size_t width;
  std::vector<std::size_t> wanted;
};

/// The last line that names some columns, before the first that has numbers in those.
std::optional<StatedHeader> find_header(std::span<const Line> lines, const Dialect& dialect,
                                        std::string_view chosen) {
  std::optional<StatedHeader> header;
  Fields fields;
  for (std::size_t place = 0; place < std::min(lines.size(), sampled_lines); ++place) {
    dialect.split(lines[place].text, header ? header->width : 0, fields);
    if (header && has_numbers(fields, header->wanted)) {
      // A title or a comment may mention x and y too, so it must be as wide as the row, but for R's row
      // names.
      const bool is_comment_line = is_comment(lines[header->place].text);
      const bool may_be_prose = dialect.separator == ' ' || is_comment_line;
      const bool lacks_row_names = !is_comment_line && fields.size() == header->width + 1;
      Fields cells;
      split_cells(lines[place].text, dialect.separator, cells);
      if (!may_be_prose || lacks_row_names || fields.size() == header->width || cells.size() == header->width)
        return header;
    }
    const Fields names = names_in(lines[place].text, dialect);
    if (names.size() == 1 && dialect.separator != ' ') continue;
    if (std::vector wanted = named_columns(names, chosen); !wanted.empty())
      header = {place, names.size(), std::move(wanted)};
  }
  return {};
}

bool take_layout_below(const StatedHeader& header, std::span<const Line> lines, Layout& layout) {
  Fields fields;
  const bool is_csv = layout.separator_of_extension() != 0;
  const auto is_row = [&](const Line& line) {
    layout.dialect.split(line.text, header.width, fields);
    return has_numbers(fields, header.wanted);
  };
  // Rows above it show that it is no header, but that two files were joined.
  const auto is_whole_row = [&](const Line& line) {
    return !is_comment(line.text) && is_row(line) && fields.size() == header.width;
  };
  if (header.width > 1 && std::ranges::any_of(lines.first(header.place), is_whole_row)) return false;

  const std::vector<Line> sample = sample_of(lines.subspan(header.place + 1), [&](const Line& line) {
    return !is_comment(line.text) || (is_csv && is_row(line));
  });
  if (layout.dialect.separator == '\t' && Dialect::guess(sample, '\t').lines_up) layout.dialect = {' '};
  layout.describe_columns(sample);
  const Line& line = lines[header.place];
  if (!layout.could_have(header.width) || (header.width == 1 && layout.columns.size() > 1)) {
    if (layout.dialect.separator != ' ')
      layout.warn(line.number, fmt::format("it names {} columns, but most rows have {}, so it is not used",
                                           header.width, layout.columns.size()));
    return false;
  }
  layout.take_header(line);

  for (layout.first_row = header.place + 1; layout.first_row < lines.size(); ++layout.first_row) {
    const Line& next = lines[layout.first_row];
    if (is_row(next) || is_comment(next.text) ||
        !(has_units(fields, header.wanted) || has_names(fields, header.wanted)))
      break;
    if (!has_units(fields, header.wanted))
      layout.warn(next.number, "it has words for numbers, so it is taken for a second header");
  }
  return true;
}

}  // namespace

bool take_stated_layout(std::span<const Line> lines, std::string_view chosen, Layout& layout) {
  for (const char separator : {layout.separator_of_extension(), '\t', ';', '|', ',', ' '}) {
    if (separator == 0) continue;
    layout.dialect = {separator};
    if (const auto header = find_header(lines, layout.dialect, chosen))
      return take_layout_below(*header, lines, layout);
  }
  return false;
}

}  // namespace bluecap
