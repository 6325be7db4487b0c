#pragma once

#include <functional>
#include <memory>

#include "geometry/mesh.hpp"

namespace bluecap {

/// The cotangent Laplace–Beltrami operator of a welded mesh, with lumped masses. Any thread may use it.
class Laplacian {
 public:
  explicit Laplacian(const Mesh& mesh);
  Laplacian(const Laplacian&) = delete;
  Laplacian& operator=(const Laplacian&) = delete;
  ~Laplacian();

  /// The number of eigenvalues below a bound, by Sylvester's law of inertia. −1 if the factorisation fails.
  std::int64_t count_below(double bound) const;

  /// Given an eigenvalue and its function's values at the vertices. The function is linear on each triangle.
  /// Its mean is taken out, and before that the mean of its square is 1.
  using Use = std::function<void(double, std::span<const double>)>;

  /// Calls `use` for each of the `count` eigenvalues between two bounds, in any order. Returns whether it
  /// found all.
  bool slice(double low, double high, std::int64_t count, const Use& use) const;

 private:
  struct Matrices;
  std::unique_ptr<Matrices> matrices_;
};

}  // namespace bluecap
