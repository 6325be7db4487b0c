#pragma once

#include <array>
#include <bluecap/convergence.hpp>
#include <bluecap/density.hpp>
#include <bluecap/error.hpp>
#include <bluecap/execution.hpp>
#include <bluecap/image.hpp>
#include <bluecap/inside.hpp>
#include <bluecap/mesh.hpp>
#include <bluecap/method.hpp>
#include <bluecap/points.hpp>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

namespace bluecap {

struct GenerateOptions {
  std::int64_t points = 1024;
  Method method = Method::ccvt;
  std::optional<Domain> domain = {};  ///< The torus, or the box if there is a density.
  int dim = 2;                 ///< 2, 3, or for some baselines 1. The sphere ignores it, and a glass has 3.
  std::string density = {};    ///< An expression in x, y and z. Empty is uniform.
  int samples_per_site = 256;  ///< More give a more regular set, in more time and memory.
  std::uint64_t seed = 0;
  std::uint64_t set = 0;                            ///< Which of the seed's independent sets.
  std::optional<std::int64_t> max_iterations = {};  ///< Or else until equilibrium.
  std::optional<DensityGrid> density_grid = {};     ///< In place of `density`.
  /// For an iterative method: point i of the result is point i of this set, moved. The set gives the count,
  /// the dimension and, unless `domain` does, the domain.
  std::optional<PointSet> init = {};
  Moves moves = Moves::cycles;
  double jitter = 0;  ///< For rank1: each point moves within a square of so many mean spacings.
  /// The domain in your own units, which `density` and the result then have. By default it is a box.
  std::optional<Region> region = {};
  /// For stealthy: no power up to this over the mean spacing. By default 0.7, or 0.8 in 3D. A glass may have
  /// one too.
  std::optional<double> cutoff = {};
  /// For ccvt, kernel and stealthy: a least distance, over d_max. For stealthy it is 0.8 by default, and 0
  /// turns it off.
  std::optional<double> alpha = {};
  /// The same in the domain's units. With `points` at 0 it chooses the count.
  std::optional<double> min_distance = {};
  /// A surface as the domain, whose units `density` and the result then have. See also locate().
  std::optional<Mesh> mesh = {};
  Finish finish = Finish::automatic;
  std::int64_t sets = 1;                   ///< More than one are for generate_sets(). They count from `set`.
  std::optional<Method> init_method = {};  ///< In place of `init`: the method that makes the start.
  /// The coordinates of `init` that stand for 0 and 1.
  std::optional<std::array<double, 2>> bounds = {};
  bool rescale = false;  ///< Or else fit `init` into the domain, keeping its shape.
  /// In place of `density`: a picture whose darkness is the density, with the tone of StippleOptions.
  std::optional<Image> density_image = {};
  double gamma = 1;
  bool invert = false;
  double white = 0.95;
  /// These points stay where they are, and come first; `points` counts them too. Unless other options name
  /// the domain, it is theirs.
  std::optional<PointSet> keep = {};
  Order order = Order::none;  ///< Or progressive.
  /// A shape as the domain, whose units `density` and the result then have. In degrees, distances are metres.
  std::optional<Inside> inside = {};
  bool outer = false;                     ///< Leave out the faces of `mesh` that lie inside it.
  std::vector<double> face_weights = {};  ///< In place of `density`: its value on each triangle of `mesh`.
  Place place = Place::centroid;
  std::int64_t gas = 0;  ///< So many of the first points are gas, and the rest dark matter: two classes.
  /// In place of `domain`: the axes that repeat, such as Axes{false, true, true}. The others have walls.
  std::optional<Axes> wrap = {};
  /// particle_masses() reads this. It has the total mass of each class, or one value, which is the total of
  /// all. By default the total is 1.
  std::vector<double> mass = {};
  /// The SPH kernel is "cubic" or "wendland", which a count of neighbours may follow, as in "wendland:200".
  std::string sph = {};
  /// So many points of each class, in that order. Each class is even, and so are all together. They give the
  /// count, and in place of ccvt they choose kernel. `density` may then have an expression for each, with
  /// commas between them.
  std::vector<std::int64_t> classes = {};
  std::vector<double> min_distances = {};  ///< In place of `min_distance`, this has one for each class.
};

struct Generated {
  std::vector<PointSet> sets;
  Convergence convergence;
};

/// Makes a point set, the same to the bit however it is executed. Every rank gets all of it.
/// Throws an InputError for bad options, on every rank.
BLUECAP_API PointSet generate(const GenerateOptions& options, const Execution& execution = {});

/// The same for any number of sets, and with how the run went.
BLUECAP_API Generated generate_sets(const GenerateOptions& options, const Execution& execution = {});

/// Returns the mass of one gas particle and of one other particle, in a load that these options made. A mass
/// is 0 if the load has no such particle.
BLUECAP_API std::array<double, 2> particle_masses(const GenerateOptions& options, const PointSet& load);

}  // namespace bluecap
