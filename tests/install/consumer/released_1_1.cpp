// Uses every public name that release 1.1.0 added, in each way that its users may have. This file must keep
// compiling without a warning, and passing: when it does not, mend the library and not the file.
#include <algorithm>
#include <bluecap/assign.hpp>
#include <bluecap/bluecap.hpp>
#include <bluecap/density.hpp>
#include <bluecap/envmap.hpp>
#include <bluecap/image.hpp>
#include <bluecap/mesh.hpp>
#include <bluecap/stipple.hpp>
#include <bluecap/zoneplate.hpp>
#include <cmath>
#include <iostream>
#include <numbers>

#include "checks.hpp"

namespace {

using namespace bluecap;
using std::int64_t;
using std::optional;
using std::vector;
using Triple = std::array<double, 3>;

static_assert(have_type<optional<DensityGrid>>(&GenerateOptions::density_grid) &&
              have_type<optional<PointSet>>(&GenerateOptions::init) &&
              have_type<Moves>(&GenerateOptions::moves) && have_type<double>(&GenerateOptions::jitter) &&
              have_type<optional<Region>>(&GenerateOptions::region) &&
              have_type<optional<Mesh>>(&GenerateOptions::mesh));
static_assert(have_type<optional<double>>(&GenerateOptions::cutoff, &GenerateOptions::alpha,
                                          &GenerateOptions::min_distance));
static_assert(have_type<bool>(&AnalyzeOptions::keep_spectrum) &&
              have_type<std::string>(&AnalyzeOptions::density) &&
              have_type<optional<DensityGrid>>(&AnalyzeOptions::density_grid) &&
              have_type<optional<double>>(&AnalyzeOptions::cutoff) &&
              have_type<optional<Mesh>>(&AnalyzeOptions::mesh));
static_assert(have_type<double>(&Analysis::pentagons, &Analysis::heptagons, &Analysis::energy,
                                &Analysis::band_power, &Analysis::local_alpha,
                                &Analysis::local_mean_distance));
static_assert(have_type<vector<double>>(&Analysis::spectrum, &Analysis::local_radius,
                                        &Analysis::local_pair_correlation, &Analysis::differential_picture) &&
              have_type<int64_t>(&Analysis::spectrum_width));
static_assert(have_type<std::function<void(double, std::string_view)>>(&Execution::progress) &&
              have_type<std::function<void(std::string_view)>>(&Execution::warn) &&
              have_type<std::function<bool()>>(&Execution::cancel));
static_assert(have_type<Triple>(&Region::low, &Region::high) &&
              have_type<optional<Region>>(&PointSet::region));
static_assert(have_type<std::array<std::size_t, 3>>(&DensityGrid::size) &&
              have_type<vector<double>>(&DensityGrid::values));
static_assert(have_type<std::size_t>(&Image::width, &Image::height, &Image::channels) &&
              have_type<vector<float>>(&Image::values));
static_assert(have_type<vector<Triple>>(&Mesh::vertices) &&
              have_type<vector<std::array<std::int32_t, 3>>>(&Mesh::triangles));
static_assert(have_type<std::int32_t>(&SurfacePoint::face) &&
              have_type<Triple>(&SurfacePoint::barycentric, &SurfacePoint::normal));
static_assert(have_type<vector<int64_t>>(&AssignOptions::capacities) &&
              have_type<vector<int64_t>>(&Labels::sites) && have_type<double>(&Labels::energy));
static_assert(have_type<int64_t>(&EnvmapOptions::points) &&
              have_type<int>(&EnvmapOptions::samples_per_site) &&
              have_type<std::uint64_t>(&EnvmapOptions::seed) &&
              have_type<optional<int64_t>>(&EnvmapOptions::max_iterations));
static_assert(have_type<PointSet>(&Lights::directions) && have_type<vector<Triple>>(&Lights::powers));
static_assert(have_type<int64_t>(&StippleOptions::points) && have_type<Method>(&StippleOptions::method) &&
              have_type<double>(&StippleOptions::gamma, &StippleOptions::white, &StippleOptions::sharpen) &&
              have_type<bool>(&StippleOptions::invert, &StippleOptions::line) &&
              have_type<int>(&StippleOptions::samples_per_site) &&
              have_type<std::uint64_t>(&StippleOptions::seed) &&
              have_type<optional<int64_t>>(&StippleOptions::max_iterations) &&
              have_type<optional<double>>(&StippleOptions::pen) &&
              have_type<optional<std::array<double, 2>>>(&StippleOptions::radius) &&
              have_type<Order>(&StippleOptions::order));
static_assert(have_type<PointSet>(&Stipple::dots) && have_type<double>(&Stipple::radius) &&
              have_type<vector<double>>(&Stipple::radii));
static_assert(have_type<optional<int64_t>>(&ZoneplateOptions::resolution) &&
              have_type<Filter>(&ZoneplateOptions::filter));
static_assert(have_type<Image>(&Zoneplate::image) &&
              have_type<double>(&Zoneplate::rmse, &Zoneplate::low_frequency_rmse) &&
              have_type<vector<double>>(&Zoneplate::frequency, &Zoneplate::error));
static_assert(std::is_base_of_v<Error, Cancelled> && !std::is_base_of_v<InputError, Cancelled>);

template <class... Enums>
constexpr bool count_from(int number, Enums... values) {
  return ((static_cast<int>(values) == number++) && ...);
}

static_assert(count_from(10, Method::stealthy) && count_from(0, Moves::cycles, Moves::pairs) &&
              count_from(0, Order::none, Order::tour) &&
              count_from(0, Filter::gaussian, Filter::mitchell, Filter::sinc));

// Users may keep a pointer to a function, which needs its exact type.
constexpr Labels (*assign_pointer)(const PointSet&, const PointSet&, const AssignOptions&,
                                   const Execution&) = &assign;
constexpr Lights (*envmap_pointer)(const Image&, const EnvmapOptions&, const Execution&) = &envmap;
constexpr Stipple (*stipple_pointer)(const Image&, const StippleOptions&, const Execution&) = &stipple;
constexpr Zoneplate (*zoneplate_pointer)(const PointSet&, const ZoneplateOptions&,
                                         const Execution&) = &zoneplate;
constexpr vector<SurfacePoint> (*locate_pointer)(const Mesh&, const PointSet&) = &locate;

bool near(double a, double b) { return std::abs(a - b) < 1e-6; }

double least_distance(const PointSet& points) {
  double least = INFINITY;
  for (std::size_t i = 0; i < points.size(); ++i) {
    for (std::size_t j = 0; j < i; ++j)
      least = std::min(least, std::hypot(points[i][0] - points[j][0], points[i][1] - points[j][1]));
  }
  return least;
}

void check_defaults() {
  const GenerateOptions made;
  expect(!made.density_grid && !made.init && made.moves == Moves::cycles && made.jitter == 0 &&
             !made.region && !made.cutoff && !made.alpha && !made.min_distance && !made.mesh,
         "the defaults of generate");
  const AnalyzeOptions parts;
  expect(!parts.keep_spectrum && parts.density.empty() && !parts.density_grid && !parts.cutoff && !parts.mesh,
         "the defaults of analyze");
  const StippleOptions dots;
  expect(dots.points == 0 && dots.method == Method::ccvt && dots.gamma == 1 && !dots.invert &&
             dots.white == 0.95 && dots.samples_per_site == 256 && dots.seed == 0 && !dots.max_iterations &&
             dots.sharpen == 0 && !dots.pen && !dots.radius && dots.order == Order::none && !dots.line,
         "the defaults of stipple");
  const EnvmapOptions lights;
  expect(lights.points == 0 && lights.samples_per_site == 256 && lights.seed == 0 && !lights.max_iterations,
         "the defaults of envmap");
  expect(AssignOptions{}.capacities.empty() && !ZoneplateOptions{}.resolution &&
             ZoneplateOptions{}.filter == Filter::gaussian,
         "the defaults of assign and zoneplate");
  const Execution execution;
  expect(!execution.progress && !execution.warn && !execution.cancel, "the default execution");
  expect(Image{}.channels == 1 && DensityGrid{}.size[2] == 1 && !PointSet{}.region &&
             Region{} == Region{{0, 0}, {0, 0}},
         "empty inputs");
}

void check_generate(MPI_Comm comm) {
  const Region region{{10, 0}, {50, 20}};
  expect(region == Region{.low = {10, 0, 0}, .high = {50, 20, 0}} && region != Region{}, "regions compare");
  const DensityGrid grid{{2, 1, 1}, {1, 3}};
  const PointSet start = generate({.points = 60,
                                   .method = Method::random,
                                   .density_grid = DensityGrid{.size = {2, 1, 1}, .values = {1, 3}}});
  expect(start.space == Space{Domain::box, 2, {1, 0.5, 1}}, "a grid gives the box its shape");
  expect(same(generate({60, Method::ccvt, Domain::box, 2, "", 16, 1, 0, 9, grid, start, Moves::pairs}),
              generate({.points = 60,
                        .domain = Domain::box,
                        .samples_per_site = 16,
                        .seed = 1,
                        .max_iterations = 9,
                        .density_grid = grid,
                        .init = start,
                        .moves = Moves::pairs},
                       {comm})),
         "a start, in order");
  const PointSet shaken = generate({64, Method::rank1, {}, 2, "", 256, 0, 0, {}, {}, {}, Moves::cycles, 0.5});
  expect(same(shaken, generate({.points = 64, .method = Method::rank1, .jitter = 0.5})) &&
             !same(shaken, generate({64, Method::rank1})),
         "jitter");

  const PointSet quiet = generate({100,
                                   Method::stealthy,
                                   Domain::torus,
                                   2,
                                   "",
                                   256,
                                   0,
                                   0,
                                   {},
                                   {},
                                   {},
                                   Moves::cycles,
                                   0,
                                   region,
                                   0.5,
                                   0.7});
  expect(same(quiet, generate({.points = 100,
                               .method = Method::stealthy,
                               .domain = Domain::torus,
                               .region = region,
                               .cutoff = 0.5,
                               .alpha = 0.7},
                              {comm})),
         "stealthy, in order");
  const Analysis band = analyze({quiet}, {.cutoff = 0.5});
  expect(quiet.region == region && band.band_power < 1e-12 && band.alpha >= 0.7, "a silent band");

  const PointSet spaced =
      generate({0, Method::ccvt, {}, 2, "", 32, 0, 0, {}, {}, {}, Moves::cycles, 0, region, {}, {}, 3});
  expect(same(spaced, generate({.points = 0,
                                .samples_per_site = 32,
                                .region = Region{{10, 0}, {50, 20}},
                                .min_distance = 3})),
         "a distance, in order");
  expect(spaced.size() > 50 && least_distance(spaced) >= 3, "a distance chooses the count");
  const PointSet own{spaced.space, spaced.coordinates, region};
  expect(analyze({own}).alpha ==
             analyze({{.space = own.space, .coordinates = own.coordinates, .region = region}}).alpha,
         "one's own units");
}

void check_mesh(MPI_Comm comm) {
  const Mesh mesh{{{0, 0, 1}, {4, 0, 1}, {4, 3, 1}, {0, 3, 1}}, {{0, 1, 2}, {0, 2, 3}}};
  const PointSet points =
      generate({80, Method::ccvt, {}, 2, "", 32, 0, 0, {}, {}, {}, Moves::cycles, 0, {}, {}, {}, {}, mesh});
  expect(same(points, generate({.points = 80,
                                .samples_per_site = 32,
                                .mesh = Mesh{.vertices = mesh.vertices, .triangles = mesh.triangles}},
                               {comm})),
         "a mesh, in order");
  const vector<SurfacePoint> places = locate(mesh, points);
  expect(places.size() == 80 && locate_pointer(mesh, points)[7].face == places[7].face,
         "each point is located");
  double x = 0;
  for (int corner = 0; corner < 3; ++corner)
    x += places[7].barycentric[corner] * mesh.vertices[mesh.triangles[places[7].face][corner]][0];
  expect(near(x, points[7][0]) && near(places[7].normal[2], 1), "a place on a face");
  const double distance = analyze({points}, {false, true, {}, false, "", {}, {}, mesh}).mean_distance;
  expect(distance > 0.7 && distance == analyze({points}, {.spectrum = false, .mesh = mesh}).mean_distance,
         "figures on a mesh");
  expect(is_refused([&] { locate({mesh.vertices, {{0, 1, 4}}}, points); }), "a bad mesh is refused");
}

void check_analyze(MPI_Comm comm) {
  const vector<PointSet> even{generate({.points = 256, .samples_per_site = 32})};
  const Analysis kept = analyze(even, {true, true, 16, true, "", {}, 0.4}, {comm});
  expect(kept.spectrum_width == 32 && kept.spectrum.size() == 1024 && kept.band_power < 0.1,
         "the kept spectrum");
  expect(analyze(even, {.range = 16, .keep_spectrum = true}).spectrum.size() == 1024 &&
             analyze(even).spectrum.empty(),
         "a spectrum on request");
  expect(kept.pentagons > 0 && kept.heptagons > 0 && kept.energy > 1, "the new spatial figures");

  const vector<PointSet> ramp{
      generate({.points = 256, .density = "x < 0.5 ? 1 : 3", .samples_per_site = 32})};
  const Analysis local = analyze(ramp, {.spectrum = false, .density = "x < 0.5 ? 1 : 3"});
  expect(local.local_alpha > 0 && local.local_mean_distance > local.local_alpha &&
             !local.local_radius.empty() &&
             local.local_pair_correlation.size() == local.local_radius.size() &&
             !local.differential_picture.empty(),
         "figures in local spacings");
  const DensityGrid grid{{2, 2, 1}, {1, 3, 1, 3}};
  expect(analyze(ramp, {false, true, {}, false, "", grid}).capacity_error ==
             analyze(ramp, {.spectrum = false, .density_grid = grid}).capacity_error,
         "a grid, in order");
}

void check_stipple(MPI_Comm comm) {
  Image picture{2, 1, 1, {0, 0.5F}};
  *picture.at(0, 0) = 0.25F;
  const Image designated{.width = 2, .height = 1, .channels = 1, .values = {0.25F, 0.5F}};
  expect(*designated.at(1, 0) == 0.5F && designated.values == picture.values, "pixels");
  const Stipple drawn = stipple(
      picture, {60, Method::ccvt, 1.5, true, 0.9, 32, 2, 20, 0.5, {}, {{0.01, 0.02}}, Order::tour, false});
  const Stipple again = stipple_pointer(designated,
                                        {.points = 60,
                                         .method = Method::ccvt,
                                         .gamma = 1.5,
                                         .invert = true,
                                         .white = 0.9,
                                         .samples_per_site = 32,
                                         .seed = 2,
                                         .max_iterations = 20,
                                         .sharpen = 0.5,
                                         .radius = std::array{0.01, 0.02},
                                         .order = Order::tour},
                                        {comm});
  expect(same(drawn.dots, again.dots) && drawn.radii == again.radii, "a stipple, in order");
  expect(drawn.radii.size() == 60 && drawn.radius > 0.01 && drawn.radius < 0.02, "radii that vary");
  const auto [dots, radius, radii] = stipple(picture, {.pen = 0.05, .line = true});
  expect(dots.size() > 1 && near(radius, 0.025) && radii.empty(), "a pen chooses the count");
  expect(same(dots,
              stipple(picture, {0, Method::ccvt, 1, false, 0.95, 256, 0, {}, 0, 0.05, {}, Order::none, true})
                  .dots),
         "a line, in order");
  expect(is_refused([] { stipple({}, {9}); }), "an empty picture is refused");
}

void check_envmap(MPI_Comm comm) {
  const Image sky{8, 4, 3, vector<float>(96, 2)};
  const auto [directions, powers] = envmap(sky, {20, 32, 1, 15});
  const Lights again =
      envmap_pointer(sky, {.points = 20, .samples_per_site = 32, .seed = 1, .max_iterations = 15}, {comm});
  expect(same(directions, again.directions) && directions.space.domain == Domain::sphere, "lights, in order");
  expect(powers.size() == 20 && near(again.powers[3][1], 8 * std::numbers::pi / 20), "equal powers");
}

void check_assign(MPI_Comm comm) {
  const PointSet sites{{Domain::box}, {0, 0, 1, 0}};
  const PointSet samples{{Domain::box}, {0, 0, 0.25, 0, 0.75, 0, 1, 0}};
  const auto [labels, energy] = assign(sites, samples);
  expect(labels == vector<int64_t>{0, 0, 1, 1} && near(energy, 0.125), "equal shares");
  const vector<int64_t> unequal{0, 0, 0, 1};
  expect(assign(sites, samples, {{3, 1}}).sites == unequal &&
             assign_pointer(sites, samples, {.capacities = {3, 1}}, {comm}).sites == unequal,
         "capacities");
  expect(is_refused([&] { assign(sites, samples, {.capacities = {1, 1}}); }), "a wrong sum is refused");
}

void check_zoneplate(MPI_Comm comm) {
  const PointSet points = generate({256, Method::jittered});
  const Zoneplate plate = zoneplate(points);
  expect(plate.image.width == 16 && plate.rmse > 0 && plate.low_frequency_rmse > 0 &&
             !plate.frequency.empty() && plate.error.size() == plate.frequency.size(),
         "a zone plate");
  for (const Filter filter : {Filter::gaussian, Filter::mitchell, Filter::sinc}) {
    expect(near(zoneplate(points, {24, filter}).rmse,
                zoneplate_pointer(points, {.resolution = 24, .filter = filter}, {comm}).rmse),
           "a filter, in order");
  }
}

void check_execution(MPI_Comm comm) {
  double last = -1;
  int warnings = 0;
  const auto progress = [&](double fraction, std::string_view /*stage*/) { last = fraction; };
  const auto warn = [&](std::string_view message) { warnings += message.empty() ? 0 : 1; };
  const PointSet points = generate({100}, {comm, 1, progress, warn, [] { return false; }});
  expect(last >= 0 && last <= 1, "progress is heard");
  analyze({points}, {}, {.progress = progress, .warn = warn});
  expect(warnings > 0, "a small set gets advice");
  try {
    generate({5000}, {.communicator = comm, .cancel = [] { return true; }});
    expect(false, "the work is cancelled");
  } catch (const Cancelled& cancelled) {
    expect(*cancelled.what() != '\0' && *Cancelled().what() != '\0' && *Cancelled("why").what() == 'w',
           "a cancellation has words");
  }
  expect(is_refused([] { generate({5000}, {.cancel = []() -> bool { throw InputError("one's own"); }}); }),
         "a function's exception comes through");
}

void check_results_of_one_s_own() {
  const SurfacePoint place{1, {1, 0, 0}, {0, 0, 1}};
  expect(place.normal == SurfacePoint{.face = 1, .barycentric = {1, 0, 0}, .normal = {0, 0, 1}}.normal,
         "a place");
  expect(Labels{{0, 1}, 2}.energy == Labels{.sites = {0, 1}, .energy = 2}.energy, "labels");
  expect(Lights{{}, {{1, 2, 3}}}.powers == Lights{.directions = {}, .powers = {{1, 2, 3}}}.powers, "lights");
  expect(Stipple{{}, 1, {2}}.radii == Stipple{.dots = {}, .radius = 1, .radii = {2}}.radii, "a stipple");
  const Zoneplate plate{{}, 1, 2, {3}, {4}};
  expect(plate.rmse == 1 && plate.low_frequency_rmse == 2 && plate.frequency[0] == 3 && plate.error[0] == 4,
         "a plate");
}

}  // namespace

int main() {
  MPI_Init(nullptr, nullptr);
  try {
    check_defaults();
    for (const auto check : {check_generate, check_mesh, check_analyze, check_stipple, check_envmap,
                             check_assign, check_zoneplate, check_execution})
      check(MPI_COMM_WORLD);
    check_results_of_one_s_own();
  } catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    MPI_Abort(MPI_COMM_WORLD, 1);
  }
  std::cout << "as released\n";
  MPI_Finalize();
}
