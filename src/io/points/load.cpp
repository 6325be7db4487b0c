#include "io/points/load.hpp"

#include <fmt/format.h>

#include <bluecap/error.hpp>
#include <numeric>

#include "base/setting.hpp"
#include "geometry/region.hpp"

namespace bluecap {
namespace {

/// The particles of all types, one type after the other.
std::vector<double> read_particles(const StoredLoad& load, Range particles) {
  std::vector<double> coordinates;
  std::int64_t before = 0;
  for (int type = 0; type < particle_types; before += load.counts[type++]) {
    const Range part{std::max(particles.first - before, std::int64_t{0}),
                     std::min(particles.last - before, load.counts[type])};
    if (part.first >= part.last) continue;
    const std::vector<double> some = load.read(type, part);
    coordinates.insert(coordinates.end(), some.begin(), some.end());
  }
  return coordinates;
}

bool has_depth(const StoredLoad& load, std::int64_t count) {
  constexpr std::int64_t at_once = 1 << 14;
  for (std::int64_t first = 0; first < count; first += at_once) {
    const std::vector<double> some = read_particles(load, {first, std::min(first + at_once, count)});
    for (std::size_t i = 2; i < some.size(); i += 3) {
      if (some[i] != 0) return true;
    }
  }
  return false;
}

/// Initial conditions may reach a little past their box. A galaxy round the origin reaches far past it.
bool lies_in(const Region& box, const StoredLoad& load, const RawPoints& raw) {
  constexpr int probes = 16;
  for (int probe = 0; probe < probes; ++probe) {
    const std::int64_t first = raw.points * probe / probes;
    const std::vector<double> some = read_particles(load, {first, std::min(first + 256, raw.points)});
    for (std::size_t i = 0; i < some.size(); ++i) {
      if (static_cast<int>(i % 3) < raw.dim && std::abs(some[i] / box.high[i % 3] - 0.5) > 0.75) return false;
    }
  }
  return true;
}

void take_box(const StoredLoad& load, RawPoints& raw) {
  if (load.sides.empty() || load.sides.front() == 0) return;
  Region box;
  for (int axis = 0; axis < raw.dim; ++axis) {
    box.high[axis] = load.sides[std::min<std::size_t>(axis, load.sides.size() - 1)];
    if (!(box.high[axis] > 0 && box.high[axis] < 1e100))
      throw InputError(fmt::format("{}: its box has a side of {}", raw.name, box.high[axis]));
  }
  if (!lies_in(box, load, raw)) {
    return raw.warnings.push_back(fmt::format(
        "{}: its particles lie far outside its box, {}, which is not used", raw.name, format_region(box)));
  }
  for (int axis = 0; axis < raw.dim && load.origin.size() == 3; ++axis) {
    box.low[axis] = load.origin[axis];
    box.high[axis] += load.origin[axis];
  }
  raw.region = box;
  raw.space = space_of(box, load.wrapping);
}

}  // namespace

Load::Load(const PointOutput& output)
    : sides(sides_of(output.ensemble.shape)),
      origin(Units::of(output.ensemble.shape.region).origin),
      wrapping(Geometry(output.ensemble.shape.space).wrapping()),
      mass(1 / static_cast<double>(output.ensemble.shape.points)),
      counts{output.ensemble.shape.gas, output.ensemble.shape.points - output.ensemble.shape.gas},
      ensemble_(output.ensemble) {
  const std::int64_t held = std::ssize(ensemble_.coordinates) / ensemble_.shape.space.dim;
  own.first = output.team.exclusive_scan(held);
  own.last = own.first + held;
}

void Load::check(const std::string& name, const Shape& shape) {
  if (shape.space.dim < 2 || shape.space.domain == Domain::sphere || shape.reference.degrees)
    throw InputError(name + ": a particle load lies in a 2D or 3D box or torus, in units of length");
}

Position Load::sides_of(const Shape& shape) {
  Position sides = shape.region ? difference(shape.region->high, shape.region->low) : shape.space.extent;
  if (shape.space.dim == 2) sides[2] = std::max(sides[0], sides[1]);
  return sides;
}

Range Load::own_of(int type) const {
  const std::int64_t border = std::clamp(counts[0], own.first, own.last);
  return type == 0 ? Range{own.first, border} : Range{border, own.last};
}

std::optional<int> type_named(std::string_view dataset) {
  if (dataset.starts_with('/')) dataset.remove_prefix(1);
  for (int type = 0; type < particle_types; ++type) {
    if (const std::string group = fmt::format("PartType{}", type);
        dataset == group || dataset == group + "/Coordinates")
      return type;
  }
  return {};
}

void hold(StoredLoad load, const std::string& dataset, RawPoints& raw) {
  const std::optional<int> chosen = type_named(dataset);
  if (!dataset.empty() && !chosen)
    throw InputError(
        fmt::format("{}: {} must name a type, from PartType0 to PartType5", raw.name, setting("dataset")));
  if (load.files > 1 && !chosen) {
    throw InputError(fmt::format(
        "{}: it is one of {} files of a snapshot. Join them, or read one type of this part with {}", raw.name,
        load.files, setting("dataset", "PartType1")));
  }
  if (load.files > 1)
    raw.warnings.push_back(fmt::format("{}: it is only one of {} files of a snapshot", raw.name, load.files));
  for (int type = 0; type < particle_types && chosen; ++type) load.counts[type] *= type == *chosen ? 1 : 0;
  const std::int64_t count = std::accumulate(load.counts.begin(), load.counts.end(), std::int64_t{0});
  if (count == 0) throw InputError(raw.name + ": it has no particles" + (chosen ? " of that type" : ""));
  raw.set_shape({count, load.dim ? *load.dim : (has_depth(load, count) ? 3 : 2)});
  raw.gas = load.counts[0];
  take_box(load, raw);
  raw.read = [load = std::move(load), box = raw.region, dim = raw.dim](Range particles) {
    std::vector<double> coordinates = read_particles(load, particles);
    for (std::int64_t i = 0; i < particles.size() * dim; ++i) {
      double& x = coordinates[i] = coordinates[i / dim * 3 + i % dim];
      if (!box) continue;
      x += box->low[i % dim];
      if (load.wrapping[i % dim]) x = wrapped_into(x, box->low[i % dim], box->high[i % dim]);
    }
    coordinates.resize(particles.size() * dim);
    return coordinates;
  };
}

}  // namespace bluecap
