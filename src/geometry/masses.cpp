#include "geometry/masses.hpp"

#include <fmt/ranges.h>

#include <bluecap/error.hpp>
#include <charconv>

#include "base/setting.hpp"

namespace bluecap {

std::vector<double> parse_masses(std::string_view text) {
  std::vector<double> masses;
  for (std::size_t at = 0; !text.empty() && at <= text.size(); ++at) {
    at = std::min(text.find_first_not_of(' ', at), text.size());
    const auto [end, error] =
        std::from_chars(text.data() + at, text.data() + text.size(), masses.emplace_back());
    at = std::min(text.find_first_not_of(' ', end - text.data()), text.size());
    if (error != std::errc() || (at < text.size() && text[at] != ','))
      throw InputError(
          fmt::format("'{}' is not a mass, or masses with commas between them, such as 0.16,0.84", text));
  }
  return masses;
}

Value masses_as_value(const std::vector<double>& masses) {
  return masses.empty() ? Value() : Value(fmt::to_string(fmt::join(masses, ",")));
}

void check_classes(const Shape& shape) {
  if (shape.gas < 0 || shape.gas > shape.points)
    throw InputError(fmt::format("{} is {}, but must be from 0 to the {} points of a set", setting("gas"),
                                 shape.gas, shape.points));
  for (const double mass : shape.masses) {
    if (!(mass >= 1e-100 && mass <= 1e100))
      throw InputError(fmt::format("{} is {}, but must be from 1e-100 to 1e100", setting("mass"), mass));
  }
  const bool has_two_classes = shape.gas > 0 && shape.gas < shape.points;
  if (shape.masses.size() > (has_two_classes ? 2 : 1)) {
    throw InputError(
        fmt::format("{} has {} values, but the load has {}", setting("mass"), shape.masses.size(),
                    has_two_classes ? "two classes: the gas, and the rest"
                                    : "one class. For two, make a part of it gas with " + setting("gas")));
  }
}

std::array<double, 2> particle_masses(const Shape& shape) {
  const std::array counts{shape.gas, shape.points - shape.gas};
  std::array<double, 2> masses{};
  for (std::size_t type = 0; type < 2; ++type) {
    if (counts[type] == 0) continue;
    masses[type] = shape.masses.size() == 2
                       ? shape.masses[type] / static_cast<double>(counts[type])
                       : (shape.masses.empty() ? 1 : shape.masses[0]) / static_cast<double>(shape.points);
  }
  return masses;
}

}  // namespace bluecap
