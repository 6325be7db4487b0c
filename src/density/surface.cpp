#include "density/surface.hpp"

#include "geometry/nearest.hpp"

namespace bluecap {
namespace {

constexpr std::int64_t fewest_points = 4096;

std::array<float, 3> narrowed(const Position& place) {
  return {static_cast<float>(place[0]), static_cast<float>(place[1]), static_cast<float>(place[2])};
}

/// The step at which a Hilbert curve through the unit cube passes a place, by the method of Skilling (2004).
std::uint64_t hilbert_step(const Position& place) {
  constexpr int bits = 20;
  std::array<std::uint32_t, 3> cell{};
  for (int axis = 0; axis < 3; ++axis) cell[axis] = static_cast<std::uint32_t>(place[axis] * (1 << bits));
  for (int bit = bits - 1; bit > 0; --bit) {
    const std::uint32_t below = (1U << bit) - 1;
    for (std::uint32_t& coordinate : cell) {
      const std::uint32_t flipped = below * (coordinate >> bit & 1);
      const std::uint32_t swapped = (cell[0] ^ coordinate) & (below ^ flipped);
      cell[0] ^= flipped | swapped;
      coordinate ^= swapped;
    }
  }
  std::uint64_t step = 0;
  for (int bit = bits - 1; bit >= 0; --bit) {
    for (const std::uint32_t coordinate : cell)
      step = step << 1 | ((coordinate >> bit ^ step) & 1);  // undoes a Gray code
  }
  return step;
}

int longest_side(const Triangle& triangle) {
  return std::ranges::max(std::array{0, 1, 2}, {}, [&](int corner) { return triangle.side2(corner); });
}

}  // namespace

Position Surface::Piece::at(double down, double across) const {
  const double depth = std::sqrt(first + down * (static_cast<double>(last) - first));
  Position place{};
  for (int axis = 0; axis < 3; ++axis)
    place[axis] = apex[axis] + depth * (left[axis] + across * (right[axis] - left[axis]));
  return place;
}

Surface::Surface(Mesh mesh, std::int64_t points)
    : mesh_(std::move(mesh)), cube_(cube_round(mesh_)), units_(Units::of(cube_)) {
  for (std::size_t face = 0; face < mesh_.triangles.size(); ++face) area_ += triangle(face).area();
  const double size = std::sqrt(area_ / static_cast<double>(std::max(points, fewest_points)));
  pieces_.reserve(mesh_.triangles.size());
  for (std::int32_t face = 0; face < std::ssize(mesh_.triangles); ++face) cut(face, size);
  sort_pieces();

  std::vector<KdTree::Entry> entries;
  entries.reserve(pieces_.size());
  for (const Piece& piece : pieces_) {
    entries.push_back({piece.at(0.5, 0.5), entries.size()});
    for (const Position& corner : {piece.at(0, 0), piece.at(0, 1), piece.at(1, 0), piece.at(1, 1)})
      reach_ = std::max(reach_, distance2(corner, entries.back().place));
  }
  reach_ = std::sqrt(reach_) + 1e-6;
  centres_.emplace(space, std::move(entries), 0, pieces_.size());
}

double Surface::count_pieces(const Mesh& mesh, std::int64_t points) {
  const auto count = static_cast<double>(std::max(points, fewest_points));
  double area = 0;
  double length = 0;
  for (std::size_t face = 0; face < mesh.triangles.size(); ++face) {
    const Triangle triangle = Triangle::of(mesh, face);
    area += triangle.area();
    length += std::sqrt(triangle.side2(longest_side(triangle)));
  }
  return count + static_cast<double>(mesh.triangles.size()) + length * std::sqrt(count / area);
}

Triangle Surface::triangle(std::size_t face) const {
  Triangle triangle = Triangle::of(mesh_, face);
  for (Position& corner : triangle.corners) {
    for (int axis = 0; axis < 3; ++axis) corner[axis] = units_.from_user(corner[axis], axis);
  }
  return triangle;
}

/// A large triangle is first split at its altitude, so that a thin one of any kind has few pieces.
void Surface::cut(std::int32_t face, double size) {
  const Triangle whole = triangle(face);
  const int top = longest_side(whole);
  if (whole.side2(top) <= size * size) return cut_from_apex(face, whole, size);
  const Position& peak = whole.corners[top];
  const Position& from = whole.corners[(top + 1) % 3];
  const Position& to = whole.corners[(top + 2) % 3];
  const Position foot =
      between(from, to, dot(difference(peak, from), difference(to, from)) / whole.side2(top));
  for (const Position& end : {from, to}) {
    const bool is_low = distance2(end, foot) > distance2(peak, foot);
    cut_from_apex(face, is_low ? Triangle{{end, peak, foot}} : Triangle{{peak, end, foot}}, size);
  }
}

void Surface::cut_from_apex(std::int32_t face, const Triangle& part, double size) {
  const double area = part.area();
  if (!(area > 1e-30)) return;
  const Position& apex = part.corners[0];
  const double strips = std::ceil(std::sqrt(part.side2(1)) / size);
  for (int strip = 0; strip < strips; ++strip) {
    const double first = std::pow(strip / strips, 2);
    const double last = std::pow((strip + 1) / strips, 2);
    const double columns = std::ceil(std::sqrt(part.side2(0) * last) / size);
    const auto edge = [&](int column) {
      return narrowed(difference(between(part.corners[1], part.corners[2], column / columns), apex));
    };
    for (int column = 0; column < columns; ++column) {
      pieces_.push_back({narrowed(apex), edge(column), edge(column + 1), static_cast<float>(first),
                         static_cast<float>(last), static_cast<float>(area * (last - first) / columns),
                         face});
    }
  }
}

void Surface::sort_pieces() {
  std::vector<std::pair<std::uint64_t, std::size_t>> order(pieces_.size());
  for (std::size_t i = 0; i < order.size(); ++i) order[i] = {hilbert_step(pieces_[i].at(0.5, 0.5)), i};
  std::ranges::sort(order);
  std::vector<Piece> sorted(order.size());
  std::ranges::transform(order, sorted.begin(), [&](const auto& entry) { return pieces_[entry.second]; });
  pieces_ = std::move(sorted);
}

std::size_t Surface::piece_near(const Position& place) const { return nearest_entry(*centres_, place).index; }

SurfacePoint Surface::nearest(const Position& place) const {
  SurfacePoint best;
  double least2 = HUGE_VAL;
  double bound2 = HUGE_VAL;  // on the centre of a piece that could be nearer
  const auto try_piece = [&](std::size_t piece) {
    const Triangle candidate = triangle(pieces_[piece].face);
    const Position weights = candidate.nearest(place);
    const double gap2 = distance2(candidate.at(weights), place);
    if (gap2 >= least2) return;
    best = {pieces_[piece].face, weights, candidate.normal()};
    least2 = gap2;
    bound2 = std::pow(std::sqrt(gap2) + reach_, 2);
  };
  try_piece(piece_near(place));
  centres_->search(
      place, [&](const Box& box, const Position& origin) { return box.distance2(origin) < bound2; },
      [&](std::span<const KdTree::Entry> entries, const Position& origin) {
        for (const KdTree::Entry& entry : entries) {
          if (distance2(entry.place, origin) < bound2) try_piece(entry.index);
        }
      });
  const double length = std::sqrt(distance2(best.normal, {}));
  for (double& part : best.normal) part /= length;
  return best;
}

SurfacePoint Surface::nearest_to_user(const double* coordinates) const {
  return nearest({units_.from_user(coordinates[0], 0), units_.from_user(coordinates[1], 1),
                  units_.from_user(coordinates[2], 2)});
}

}  // namespace bluecap
