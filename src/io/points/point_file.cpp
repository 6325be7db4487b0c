#include "io/points/point_file.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <bluecap/error.hpp>
#include <limits>
#include <memory>

#include "base/limits.hpp"
#include "io/hdf5/reader.hpp"
#include "io/output_file.hpp"
#include "io/points/npy.hpp"
#include "io/points/parsers.hpp"

namespace bluecap {
namespace {

/// A point's length may be off by this, as in a file with few digits.
constexpr double sphere_tolerance = 1e-3;
/// A wall of a box whose side is not 1 may be off by this, as in a file of float32.
constexpr double wall_tolerance = 1e-6;
constexpr double rounding = 1e-14;

double length(const double* point) { return std::sqrt(distance2({point[0], point[1], point[2]}, {})); }

bool are_directions(const std::vector<double>& coordinates) {
  for (std::size_t i = 0; i < coordinates.size(); i += 3) {
    if (!(std::abs(length(&coordinates[i]) - 1) < sphere_tolerance)) return false;
  }
  return coordinates.size() > 6 || std::ranges::min(coordinates) < 0;
}

}  // namespace

PointFile::PointFile(const Path& path, const Placement& placement)
    : source_(path.string()), advice_(placement.advice) {
  read_file(path, 0, 0);  // a missing file is named as such, whatever its extension
  check_extension(path, point_extensions);
  const std::string extension = extension_of(path);
  if (extension == ".h5") {
    open_hdf5();
  } else if (extension == ".npy") {
    open_npy();
  } else {
    open_whole(extension);
  }
  choose_space(placement);
  if (placement.bounds) {
    origin_.fill((*placement.bounds)[0]);
    span_ = (*placement.bounds)[1] - origin_[0];
  } else if (placement.rescale && shape_.space.domain != Domain::sphere) {
    fit_bounding_box();
  }
}

void PointFile::set_shape(const std::vector<std::int64_t>& extents) {
  const std::size_t rank = extents.size();
  const std::int64_t dim = rank == 1 ? 1 : extents.back();
  if (rank > 3 || dim > 3 || std::ranges::min(extents) < 1) {
    throw InputError(
        fmt::format("{}: its shape is [{}], but points are [n, dim] or [sets, n, dim], with dim up to 3",
                    source_, fmt::join(extents, ", ")));
  }
  shape_ = {{Domain::torus, static_cast<int>(dim)}, rank == 3 ? extents[0] : 1, extents[rank == 3 ? 1 : 0]};
  if (shape_.points > limits::points || shape_.sets > limits::sets) {
    throw InputError(fmt::format("{}: {} sets of {} points are past the limits of {} sets and {} points",
                                 source_, shape_.sets, shape_.points, limits::sets, limits::points));
  }
}

void PointFile::open_hdf5() {
  const hdf5::Reader file(source_);
  if (!file.has("points")) throw InputError(fmt::format("{}: it has no dataset /points", source_));
  set_shape(file.extents("/points"));
  stored_ = [source = source_](Range elements) {
    return hdf5::Reader(source).read<double>("/points", elements);
  };

  const Record attributes = file.attributes("/points");
  const auto* const domain = std::ranges::find(domain_names, to_text(lookup(attributes, "domain")));
  states_space_ = domain != domain_names.end();
  if (!states_space_) return;
  shape_.space.domain = static_cast<Domain>(domain - domain_names.begin());
  for (int axis = 0; axis < 3; ++axis) {
    const auto* const side = std::get_if<double>(&lookup(attributes, fmt::format("extent_{}", "xyz"[axis])));
    if (side != nullptr && *side > 0 && *side <= 1) shape_.space.extent[axis] = *side;
  }
}

void PointFile::open_npy() {
  const auto header = NpyHeader::parse(read_file(source_, 0, NpyHeader::longest),
                                       std::filesystem::file_size(source_), source_);
  set_shape(header.extents);
  stored_ = [header, source = source_, kept = std::string()](Range elements) mutable {
    const Range bytes = header.bytes_for(elements);
    if (!header.fortran) return header.decode(elements, read_file(source, bytes.first, bytes.size()));
    if (kept.empty()) kept = read_file(source, bytes.first, bytes.size());  // every read needs the same
    return header.decode(elements, kept);
  };
}

void PointFile::open_whole(const std::string& extension) {
  std::string bytes = read_file(source_);
  ParsedPoints parsed = extension == ".rps" ? parse_rps_points(bytes, source_)
                        : extension == ".eps"
                            ? parse_eps_points(std::move(bytes), source_)
                            : parse_text_points(std::move(bytes), source_, extension == ".dat");
  set_shape({parsed.sets, std::ssize(parsed.coordinates) / parsed.dim / parsed.sets, parsed.dim});
  lines_ = std::move(parsed.lines);
  stored_ = [all = std::move(parsed.coordinates)](Range elements) {
    return std::vector(all.begin() + elements.first, all.begin() + elements.last);
  };
}

void PointFile::choose_space(const Placement& placement) {
  Space& space = shape_.space;
  if (!states_space_) {
    const bool sphere =
        space.dim == 3 && are_directions(stored_({0, 3 * std::min<std::int64_t>(shape_.points, 256)}));
    space.domain = sphere ? Domain::sphere : placement.fallback;
  }
  space.domain = placement.domain.value_or(space.domain);
  space.extent = placement.extent.value_or(space.extent);
  if (space.domain != Domain::box) space.extent = Space().extent;
  if (space.domain == Domain::sphere && space.dim != 3) {
    throw InputError(
        fmt::format("{}: points on the sphere have 3 coordinates, but these have {}", source_, space.dim));
  }
}

/// Along each axis the box is padded by half the mean gap between distinct coordinates. So on a torus the
/// outermost points do not fall on each other, and a grid stays a grid.
void PointFile::fit_bounding_box() {
  const int dim = shape_.space.dim;
  const std::vector<double> all = stored_({0, shape_.sets * shape_.points * dim});
  span_ = std::numeric_limits<double>::min();
  for (int axis = 0; axis < dim; ++axis) {
    std::vector<double> values;
    for (std::size_t i = axis; i < all.size(); i += dim) {
      if (std::isfinite(all[i])) values.push_back(all[i]);
    }
    if (values.empty()) continue;
    std::ranges::sort(values);
    values.erase(std::unique(values.begin(), values.end()), values.end());
    const double length = values.back() - values.front();
    const double gap = length / std::max(static_cast<double>(values.size() - 1), 1.0);
    origin_[axis] = values.front() - gap / 2;
    span_ = std::max(span_, (length + gap) / shape_.space.extent[axis]);
  }
}

void PointFile::place(double* point, std::int64_t index) const {
  const Space& space = shape_.space;
  const auto refuse = [&](std::string_view cause) {
    const std::string where =
        lines_.empty() ? fmt::format("set {}, point {}", index / shape_.points, index % shape_.points)
                       : fmt::format("line {}", lines_[index]);
    return InputError(
        fmt::format("{}, {}: ({}) {}", source_, where, fmt::join(point, point + space.dim, ", "), cause));
  };
  if (!std::all_of(point, point + space.dim, [](double x) { return std::isfinite(x); }))
    throw refuse("is not finite: it has a NaN or an infinity");
  if (space.domain == Domain::sphere) {
    const double norm = length(point);
    if (std::abs(norm - 1) > sphere_tolerance) throw refuse("is not on the unit sphere");
    for (int axis = 0; axis < 3 && std::abs(norm - 1) > 1e-14; ++axis) point[axis] /= norm;
    return;
  }
  Position scaled{};
  for (int axis = 0; axis < space.dim; ++axis) {
    const double side = space.extent[axis];
    scaled[axis] = (point[axis] - origin_[axis]) / span_;
    if (scaled[axis] >= -rounding && scaled[axis] <= side + (side < 1 ? wall_tolerance : rounding)) continue;
    throw refuse(
        fmt::format("is outside the domain, whose {} is from 0 to {}. {}", "xyz"[axis], side, advice_));
  }
  std::copy_n(Geometry(space).project(scaled).begin(), space.dim, point);
}

std::vector<double> PointFile::read(Range points) const {
  const int dim = shape_.space.dim;
  std::vector<double> coordinates = stored_({points.first * dim, points.last * dim});
  for (std::int64_t i = 0; i < points.size(); ++i) place(&coordinates[i * dim], points.first + i);
  return coordinates;
}

}  // namespace bluecap
