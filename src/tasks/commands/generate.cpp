#include <fmt/format.h>

#include "base/limits.hpp"
#include "io/points/point_files.hpp"
#include "io/points/point_writer.hpp"
#include "tasks/production/production.hpp"
#include "tasks/settings.hpp"

namespace bluecap {
namespace {

class Generate : public Task {
 public:
  Parameters parameters() override {
    Recipe& recipe = production_.recipe;
    Parameter init = file_parameter(
        "init", "Optimise the points of a file, or of another method, and keep their order", init_);
    init.placeholder = "FILE|METHOD";
    init.keywords = method_names;
    return production_.parameters() +
           Parameters{
               choice_parameter("method", "ccvt is the capacity-constrained method; the others are baselines",
                                recipe.method, method_names),
               domain_parameter(domain_, "The torus, or the box if there is a density"),
               integer_parameter("dim", "1|2|3", "Of the box or torus; 1 is for some baselines only", dim_, 1,
                                 3),
               integer_parameter("sets", "K", "The number of independent sets", production_.sets, 1,
                                 limits::sets),
               real_parameter("jitter", "J", "For rank1: move each point within a square of J mean spacings",
                              recipe.jitter, 0, 100),
               init} +
           scale_parameters(placement_) + density_.parameters();
  }

  Demand demand(const Shape& /*input*/, int ranks) const override {
    return production_.demand(space_for(domain_, dim_, true), ranks);
  }

  std::span<const std::string_view> extensions() const override { return point_extensions; }
  bool writes_sets() const override { return true; }

  Record run(const Team& team, const Files& files, Observer& observer) override {
    const Recipe& recipe = production_.recipe;
    if (!init_.empty() && !is_iterative(recipe.method))
      throw InputError("--init is for the methods ccvt and lloyd");
    if (recipe.jitter > 0 && recipe.method != Method::rank1 && init_ != "rank1")
      throw InputError("--jitter is for the method rank1");
    const bool from_file = !init_.empty() && std::ranges::find(method_names, init_) == method_names.end();
    if (from_file) adopt_init_file(team);
    const Space space = space_for(domain_, dim_, density_.uniform());
    domain_ = space.domain;
    production_.check(team, files, space, density_.uniform());
    check_outputs(team, *this, files);
    for (const std::string& output : files.outputs)
      check_point_format(output, {space, production_.sets, recipe.points});
    if (production_.sets > 1 && is_deterministic(recipe)) {
      observer.warn(fmt::format("the method {} is deterministic, so its sets are all the same",
                                name_of(recipe.method)));
    }

    const std::unique_ptr<Density> density = load_density(team, space, observer);
    if (from_file) {
      start_from_file(team, density->space());
    } else if (!init_.empty()) {
      start_from_method(*density);
    }
    production_.make(team, *density, "generate", parameters(), observer);
    for (const std::string& output : files.outputs) production_.write(team, output);
    return production_.finish(team);
  }

 private:
  /// Takes from the file what the options leave open.
  void adopt_init_file(const Team& team) {
    if (!std::filesystem::exists(init_) && !Path(init_).has_extension()) {
      throw InputError(
          fmt::format("--init: '{}' is neither a file nor one of {}", init_, fmt::join(method_names, ", ")));
    }
    placement_.domain = density_.uniform() ? domain_ : domain_.value_or(Domain::box);
    const Shape shape = PointFiles(team, {init_}, placement_).shape();
    std::int64_t& points = production_.recipe.points;
    if (points != 0 && points != shape.points) {
      throw InputError(
          fmt::format("{}: it has {} points, but {} were asked for", init_, shape.points, points));
    }
    if (shape.sets > 1 && production_.sets > shape.sets) {
      throw InputError(
          fmt::format("{}: it has {} sets, but {} were asked for", init_, shape.sets, production_.sets));
    }
    if (shape.space.dim < dim_)
      throw InputError(fmt::format("{}: its points are {}D, not {}D", init_, shape.space.dim, dim_));
    points = shape.points;
    if (production_.sets == 1) production_.sets = shape.sets;
    domain_ = shape.space.domain;
    dim_ = shape.space.dim;
  }

  std::unique_ptr<Density> load_density(const Team& team, const Space& space, Observer& observer) const {
    if (density_.uniform()) return std::make_unique<UniformDensity>(space);
    return density_of(team, density_.load(team, space, production_.recipe.points, observer), space);
  }

  void start_from_file(const Team& team, const Space& space) {
    placement_.extent = space.extent;
    PointFiles file(team, {init_}, placement_);
    const Shape shape = file.shape();
    file.read(team.share(shape.sets * shape.points));  // so that a bad point is found before any work
    production_.start = [this, shape](const Team& group, std::int64_t set) {
      const std::int64_t first = set % shape.sets * shape.points;
      const Range own = group.share(shape.points);
      return PointFiles(group, {init_}, placement_).read({first + own.first, first + own.last});
    };
  }

  /// A method that cannot follow the density starts uniform, over the density's box.
  void start_from_method(const Density& density) {
    Recipe recipe = production_.recipe;
    recipe.method = static_cast<Method>(parse_choice(init_, method_names));
    const Space space = density.space();
    check(recipe, space, true);
    production_.start = [recipe, space, &density](const Team& group, std::int64_t set) {
      const UniformDensity uniform({space.domain, space.dim});
      const bool follows = follows_density(recipe.method);
      SetMaker maker(group, recipe, follows ? density : uniform, set);
      for (Observer silent; !maker.finished();) maker.advance(silent);
      SetMaker::Share share = maker.coordinates();
      for (std::size_t i = 0; i < share.size() && !follows; ++i) share[i] *= space.extent[i % space.dim];
      return share;
    };
  }

  Production production_;
  std::optional<Domain> domain_;
  int dim_ = 2;
  std::string init_;
  Placement placement_;
  DensitySettings density_;
};

}  // namespace

std::unique_ptr<Task> make_generate() { return std::make_unique<Generate>(); }

}  // namespace bluecap
