#include "density/surface_density.hpp"

#include "density/hilbert.hpp"

namespace bluecap {

SurfaceDensity::SurfaceDensity(std::shared_ptr<const Surface> surface, const std::optional<Field>& field)
    : Density(Surface::space), surface_(std::move(surface)), mass_before_{0} {
  if (field) evaluate(checked(*field, 3));
  const auto pieces = surface_->pieces();
  for (std::size_t i = 0; i < pieces.size(); ++i)
    mass_before_.push_back(mass_before_.back() + pieces[i].area * (field ? values_[i] : 1));
  const double whole = mass_before_.back();
  for (double& mass : mass_before_) mass /= whole;
  if (field) peak_ = surface_->area() / whole;
  for (double& value : values_) value *= peak_;
}

/// At the pieces' centres. The largest value becomes 1.
void SurfaceDensity::evaluate(const Field& field) {
  std::vector<Position> centres;
  for (const Surface::Piece& piece : surface_->pieces()) {
    const Triangle face = surface_->triangle(piece.face);
    centres.push_back(Triangle::of(surface_->mesh(), piece.face).at(face.nearest(piece.at(0.5, 0.5))));
  }
  values_.resize(centres.size());
  field.evaluate(centres, values_);
  const double largest = std::ranges::max(values_);
  if (largest == 0) throw InputError(field.name + " is zero everywhere on the mesh");
  for (double& value : values_) value /= largest;
}

void SurfaceDensity::locate(std::span<const double> masses, std::span<Position> places) const {
  Hilbert<2>::Walker curve;
  constexpr auto steps = static_cast<double>(std::uint64_t{1} << Hilbert<2>::index_bits);
  auto start = mass_before_.begin();
  for (std::size_t i = 0; i < masses.size(); ++i) {
    const double mass = masses[i];
    if (mass < start[0] || mass >= start[1]) start = std::ranges::upper_bound(mass_before_, mass) - 1;
    const double within = std::min((mass - start[0]) / (start[1] - start[0]), 1 - 1e-15);
    const Position square = curve.point(static_cast<std::uint64_t>(within * steps));
    places[i] = surface_->pieces()[start - mass_before_.begin()].at(square[0], square[1]);
  }
}

}  // namespace bluecap
