// Uses every public name of release 1.0.0, in each way that its users may have. This file must keep compiling
// without a warning, and passing: when it does not, mend the library and not the file.
#include <bluecap/analyze.hpp>
#include <bluecap/bluecap.hpp>
#include <bluecap/error.hpp>
#include <bluecap/execution.hpp>
#include <bluecap/generate.hpp>
#include <bluecap/method.hpp>
#include <bluecap/points.hpp>
#include <cmath>
#include <iostream>
#include <type_traits>

#include "checks.hpp"

namespace {

using bluecap::Analysis;
using bluecap::AnalyzeOptions;
using bluecap::Domain;
using bluecap::Execution;
using bluecap::GenerateOptions;
using bluecap::Method;
using bluecap::PointSet;
using bluecap::Space;

static_assert(have_type<std::int64_t>(&GenerateOptions::points));
static_assert(have_type<Method>(&GenerateOptions::method));
static_assert(have_type<std::optional<Domain>>(&GenerateOptions::domain));
static_assert(have_type<int>(&GenerateOptions::dim, &GenerateOptions::samples_per_site));
static_assert(have_type<std::string>(&GenerateOptions::density));
static_assert(have_type<std::uint64_t>(&GenerateOptions::seed, &GenerateOptions::set));
static_assert(have_type<std::optional<std::int64_t>>(&GenerateOptions::max_iterations));
static_assert(have_type<bool>(&AnalyzeOptions::spectrum, &AnalyzeOptions::spatial));
static_assert(have_type<std::optional<std::int64_t>>(&AnalyzeOptions::range));
static_assert(have_type<std::int64_t>(&Analysis::frequency_range));
static_assert(have_type<std::vector<double>>(&Analysis::frequency, &Analysis::power,
                                             &Analysis::anisotropy_db));
static_assert(have_type<double>(&Analysis::noise_floor_db, &Analysis::mean_power,
                                &Analysis::mean_anisotropy_db, &Analysis::alpha, &Analysis::mean_distance,
                                &Analysis::hexagons, &Analysis::capacity_error, &Analysis::orientation_order,
                                &Analysis::effective_nyquist, &Analysis::oscillation));
static_assert(have_type<MPI_Comm>(&Execution::communicator) && have_type<int>(&Execution::threads));
static_assert(have_type<Domain>(&Space::domain) && have_type<int>(&Space::dim));
static_assert(have_type<std::array<double, 3>>(&Space::extent));
static_assert(have_type<Space>(&PointSet::space) && have_type<std::vector<double>>(&PointSet::coordinates));
static_assert(std::is_base_of_v<std::runtime_error, bluecap::Error>);
static_assert(std::is_base_of_v<bluecap::Error, bluecap::InputError>);

void check_defaults() {
  const GenerateOptions options;
  expect(options.points == 1024 && options.method == Method::ccvt && !options.domain && options.dim == 2 &&
             options.density.empty() && options.samples_per_site == 256 && options.seed == 0 &&
             options.set == 0 && !options.max_iterations,
         "the defaults of generate");
  const AnalyzeOptions parts;
  expect(parts.spectrum && parts.spatial && !parts.range, "the defaults of analyze");
  const Execution execution;
  expect(execution.communicator == MPI_COMM_NULL && execution.threads == 0, "the default execution");
  expect(Space{} == Space{Domain::torus, 2, {1, 1, 1}} && Space{} != Space{Domain::box}, "the default space");
  expect(std::isnan(Analysis::unmeasured) && std::isnan(Analysis{}.alpha), "an empty analysis");
}

void check_methods_and_domains() {
  int number = 0;
  for (const Method method :
       {Method::ccvt, Method::lloyd, Method::random, Method::grid, Method::hex, Method::jittered,
        Method::rank1, Method::halton, Method::sobol, Method::darts}) {
    expect(static_cast<int>(method) == number++, "a method keeps its number");
    const std::int64_t count = method == Method::hex ? 56 : 64;
    expect(bluecap::generate({count, method}).size() == static_cast<std::size_t>(count),
           "each method makes points");
  }
  number = 0;
  for (const Domain domain : {Domain::torus, Domain::box, Domain::sphere}) {
    expect(static_cast<int>(domain) == number++, "a domain keeps its number");
    const PointSet points = bluecap::generate({.points = 20, .domain = domain, .dim = 3});
    expect(points.space == Space{.domain = domain, .dim = 3, .extent = {1, 1, 1}}, "points know their space");
    expect(points.size() == 20 && points[19] == &points.coordinates[57], "points are rows of coordinates");
  }
}

void check_generate(MPI_Comm comm) {
  const GenerateOptions options{.points = 100,
                                .method = Method::ccvt,
                                .domain = Domain::box,
                                .dim = 2,
                                .density = "x^2",
                                .samples_per_site = 64,
                                .seed = 3,
                                .set = 1,
                                .max_iterations = 25};
  const PointSet points = bluecap::generate(options);
  expect(same(points, bluecap::generate({100, Method::ccvt, Domain::box, 2, "x^2", 64, 3, 1, 25})),
         "options in order");
  expect(same(points, bluecap::generate(options, {})), "an empty execution");
  expect(same(points, bluecap::generate(options, {comm})), "a communicator");
  expect(same(points, bluecap::generate(options, {comm, 2})), "a communicator and threads");
  expect(same(points, bluecap::generate(options, {.communicator = comm, .threads = 1})),
         "a designated execution");
  expect(same(points, bluecap::generate(options, {.threads = 1})), "threads alone");
  PointSet (*const pointer)(const GenerateOptions&, const Execution&) = &bluecap::generate;
  expect(same(points, pointer(options, Execution{MPI_COMM_NULL, 0})), "a pointer to generate");
  expect(bluecap::generate({}).size() == 1024, "no options");
  expect(is_refused([&] { bluecap::generate({.points = 0}, {comm}); }), "no points are refused");
}

void check_analyze(MPI_Comm comm) {
  const std::vector<PointSet> sets{bluecap::generate({.points = 256}),
                                   bluecap::generate({.points = 256, .set = 1})};
  const Analysis all = bluecap::analyze(sets);
  expect(all.frequency_range == 64 && !all.frequency.empty() && all.power.size() == all.frequency.size() &&
             all.anisotropy_db.size() == all.frequency.size(),
         "the radial curves");
  expect(std::abs(all.noise_floor_db + 3.0103) < 1e-3 && std::abs(all.mean_power - 1) < 0.1 &&
             std::abs(all.mean_anisotropy_db - all.noise_floor_db) < 1,
         "the spectral figures");
  expect(all.alpha > 0.7 && all.mean_distance > all.alpha && all.hexagons > 0.6 &&
             all.capacity_error < 0.002 && all.orientation_order > 0 && all.effective_nyquist > 0 &&
             all.oscillation > 0,
         "the spatial figures");

  const Analysis spectrum = bluecap::analyze(sets, {true, false, 16}, {comm});
  expect(spectrum.frequency_range == 16 && std::isnan(spectrum.alpha), "the spectrum alone");
  const Analysis spatial =
      bluecap::analyze(sets, {.spectrum = false, .spatial = true, .range = {}}, {comm, 1});
  expect(spatial.alpha == all.alpha && spatial.power.empty(), "the spatial figures alone");
  Analysis (*const pointer)(const std::vector<PointSet>&, const AnalyzeOptions&, const Execution&) =
      &bluecap::analyze;
  expect(pointer(sets, {}, {}).alpha == all.alpha, "a pointer to analyze");
  expect(bluecap::analyze({sets[0], sets[1]}, {}).alpha == all.alpha, "sets in braces");
  expect(is_refused([] { bluecap::analyze({}); }), "no sets are refused");

  const PointSet own{{Domain::box, 2, {1, 0.5, 1}}, {0.25, 0.25, 0.75, 0.25}};
  expect(same(own, {.space = own.space, .coordinates = own.coordinates}), "a designated point set");
  const double densest = std::sqrt(2 / std::sqrt(3.0) * 0.25);
  expect(std::abs(bluecap::analyze({own}, {.spectrum = false}).alpha - 0.5 / densest) < 1e-9,
         "one's own points");
}

}  // namespace

class BLUECAP_API OwnError : public bluecap::InputError {
 public:
  OwnError() : InputError("one's own error") {}
};

int main() {
  MPI_Init(nullptr, nullptr);
  try {
    check_defaults();
    check_methods_and_domains();
    check_generate(MPI_COMM_WORLD);
    check_analyze(MPI_COMM_WORLD);
    expect(is_refused([] { throw OwnError(); }), "errors can be derived from");
  } catch (const bluecap::Error& error) {
    std::cerr << error.what() << '\n';
    MPI_Abort(MPI_COMM_WORLD, 1);
  }
  std::cout << "as released\n";
  MPI_Finalize();
}
