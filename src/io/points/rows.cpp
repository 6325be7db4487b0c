#include "io/points/rows.hpp"

#include <fmt/compile.h>

#include "io/stream.hpp"

namespace bluecap {

void write_rows(const PointOutput& output, const RowLayout& layout) {
  const Ensemble& ensemble = output.ensemble;
  const int dim = ensemble.shape.space.dim;
  const std::int64_t count = std::ssize(ensemble.coordinates) / dim;
  const std::int64_t first = output.team.exclusive_scan(count);
  const auto attributes =
      std::span(ensemble.attributes).first(layout.with_attributes ? ensemble.attributes.size() : 0);
  const auto encode = [&](Range block, std::string& text) {
    const auto add = [&](double number, bool separated) {
      if (separated) text += layout.separator;
      fmt::format_to(std::back_inserter(text), FMT_COMPILE("{}"), number);
    };
    for (auto i = block.first; i < block.last; ++i) {
      if (first + i > 0 && (first + i) % ensemble.shape.points == 0) text += "#\n";
      for (int axis = 0; axis < dim; ++axis) add(ensemble.coordinates[i * dim + axis], axis > 0);
      text += layout.after_point;
      for (const PointAttribute& attribute : attributes) {
        const std::size_t width = attribute.columns.size();
        for (const double value : std::span(attribute.values).subspan(i * width, width)) add(value, true);
      }
      text += '\n';
    }
  };
  write_in_turn(output.team, output.path, {{layout.header, count, encode, std::string(layout.footer)}});
}

void write_numbers(const PointOutput& output, std::string_view header, void (*encode)(double, std::string&)) {
  const std::vector<double>& numbers = output.ensemble.coordinates;
  const auto encode_block = [&](Range block, std::string& bytes) {
    for (auto i = block.first; i < block.last; ++i) encode(numbers[i], bytes);
  };
  write_in_turn(output.team, output.path, {{std::string(header), std::ssize(numbers), encode_block}});
}

}  // namespace bluecap
