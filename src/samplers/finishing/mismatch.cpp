#include "samplers/finishing/mismatch.hpp"

#include <numbers>

#include "base/assert.hpp"
#include "geometry/box_tree.hpp"
#include "measure/spatial/sph.hpp"

namespace bluecap {
namespace {

constexpr std::int64_t blocks_at_once = 256;
constexpr double kernel_tail = 0.8;  // beyond this share of its radius, a kernel is below 3·10⁻⁴ of its peak
constexpr float unknown = -1;        // stands for a sum that has yet to be found

double longest_radius(const ProbeVectors& probes) {
  return 1 / std::sqrt(std::ranges::min(probes.sharpness));
}

/// Returns whether a box is within `reach` of a block's box, when the block is centred at `origin`.
bool is_near(const Box& box, const ProbeBlock& block, const Position& origin, double reach) {
  return Box{difference(box.low, block.half_diagonal()), advanced(box.high, block.half_diagonal())}.distance2(
             origin) < reach * reach;
}

/// The probes that stand for the density, in a tree of their blocks.
class FineProbes {
 public:
  FineProbes(const std::vector<ProbeBlock>& blocks, const Geometry& geometry)
      : images_(geometry.image_shifts()), tree_(blocks.size(), 1, [&](Box& box, std::size_t i) {
          box = {difference(blocks[i].centre, blocks[i].half_diagonal()),
                 advanced(blocks[i].centre, blocks[i].half_diagonal())};
        }) {
    const FixedPoint fixed(geometry);
    places_.reserve(probes_per_block * blocks.size());
    for (const ProbeBlock& block : blocks) {
      for (int i = 0; i < block.count; ++i) places_.push_back(fixed(block.place(i)));
      starts_.push_back(static_cast<std::int32_t>(places_.size()));
    }
  }

  std::span<const FixedPoint::Place> places() const { return places_; }

  /// Lists the probes of all the blocks that are within `reach` of one.
  void list_near(const ProbeBlock& block, double reach, std::vector<std::int32_t>& list) const {
    thread_local std::vector<std::int32_t> near;
    near.clear();
    for (const Position& shift : images_) {
      const Position origin = advanced(block.centre, shift);
      tree_.search([&](const Box& box) { return is_near(box, block, origin, reach) ? 0 : HUGE_VAL; },
                   [&](std::size_t i) { near.push_back(static_cast<std::int32_t>(i)); });
    }
    std::ranges::sort(near);
    list.clear();
    for (const std::int32_t i : std::span(near.begin(), std::unique(near.begin(), near.end()))) {
      for (std::int32_t probe = starts_[i]; probe < starts_[i + 1]; ++probe) list.push_back(probe);
    }
  }

 private:
  std::vector<Position> images_;
  BoxTree tree_;
  std::vector<FixedPoint::Place> places_;
  std::vector<std::int32_t> starts_{0};
};

/// Appends the tree's entries that are within `reach` of a block, by their places among them all.
void list_near(const KdTree& tree, const ProbeBlock& block, double reach, std::vector<std::int32_t>& list) {
  const auto is_wanted = [&](const Box& box, const Position& origin) {
    return is_near(box, block, origin, reach);
  };
  const std::int64_t first = std::ssize(list);
  tree.search(block.centre, is_wanted, [&](std::span<const KdTree::Entry> entries, const Position& origin) {
    for (const KdTree::Entry& entry : entries) {
      if (is_wanted({entry.place, entry.place}, origin))
        list.push_back(static_cast<std::int32_t>(&entry - tree.all_entries().data()));
    }
  });
  // On a narrow torus several images of a point are in reach, of which the nearest alone counts.
  if (2 * (reach + block.radius()) < tree.geometry().shortest_period()) return;
  std::sort(list.begin() + first, list.end());
  list.erase(std::unique(list.begin() + first, list.end()), list.end());
}

}  // namespace

Mismatch::Mismatch(const DistributedPoints& points, const Density& density,
                   std::span<const ProbeBlock> blocks, const Forces& forces, Scale scale, std::int64_t kept,
                   Observer& observer)
    : points_(points), density_(density), forces_(forces), scale_(scale), fixed_(density.geometry()) {
  BLUECAP_ASSERT(points.covers(2 * scale.reach));
  const int dim = density.intrinsic_dim();
  const double integral = dim == 2 ? std::numbers::pi / 9 : 0.19811106;  // of φ; in 3D it is 2π B(3/2, 9)
  usual_sum_ = integral * std::pow(forces.mismatch.radius * packing_distance(1, dim, 1), dim);
  for (const KdTree::Entry& entry : points.tree().all_entries()) places_.push_back(fixed_(entry.place));

  fit_kernels(blocks, observer);
  const Range owned{points.first_owned(), points.first_owned() + std::ssize(points.owned())};
  points_of_blocks_ = Lists(points.team(), observer, std::ssize(blocks), [&](std::int64_t block, auto& list) {
    const std::int64_t first = std::ssize(list);
    list_near(points.tree(), blocks[block], kernel_tail * longest_radius(vectors_[block]), list);
    if (std::none_of(list.begin() + first, list.end(),
                     [&](std::int32_t entry) { return owned.contains(entry); }))
      list.resize(first);
  });
  for (const ProbeBlock& block : blocks.first(forces.bare_places.strength > 0 ? blocks.size() : 0)) {
    std::ranges::transform(block.spacings, gaps_.emplace_back().widest.begin(), [&](float spacing) {
      return spacing * static_cast<float>(forces.bare_places.gap);
    });
  }
  allow_for_kept(kept, observer);
  blocks_of_points_ = points_of_blocks_.transposed(owned);
}

/// Whether a kernel of the usual radius may aim at just the usual sum, as it does in a flat density.
bool Mismatch::may_aim_at_usual_sum(const Position& place, double radius) const {
  const Geometry& geometry = density_.geometry();
  const bool is_sharp = forces_.mismatch.is_sharp && geometry.intrinsic_dim() == geometry.dim();
  return (density_.fills_domain_evenly() || is_sharp) && radius < kernel_tail * scale_.reach &&
         2 * radius < geometry.shortest_period() && is_smooth_within(density_, place, kernel_tail * radius);
}

/// Gives a block's kernels their places and their first radii. Returns whether any has yet to be fitted.
bool Mismatch::place_kernels(const ProbeBlock& block, ProbeVectors& probes, Aims& aims) const {
  aims = {{}, {}, block.count, 1};
  const double narrowest = std::ranges::min(block.spacings);
  for (int i = 0; i < probes_per_block; ++i) {
    const Position place = block.place(i);
    for (int axis = 0; axis < 3; ++axis) probes.places[axis][i] = fixed_(place)[axis];
    const bool is_smooth = aims.is_smooth[i] =
        may_aim_at_usual_sum(place, forces_.mismatch.radius * block.spacings[i]);
    // One pale pixel must not make a kernel so long that it holds thousands of points.
    const double spacing = is_smooth ? scale_.spacing * density_.relative_spacing(place)
                                     : std::min<double>(block.spacings[i], 2 * narrowest);
    const double radius = std::min(forces_.mismatch.radius * spacing, scale_.reach);
    probes.sharpness[i] = static_cast<float>(1 / (radius * radius));
    const bool is_known = (is_smooth && density_.fills_domain_evenly()) || forces_.mismatch.strength == 0;
    aims.sums[i] = is_known ? static_cast<float>(usual_sum_) : unknown;
  }
  return std::ranges::min(aims.sums) == unknown;
}

/// Where there is no closed form, finer probes stand for the density.
void Mismatch::fit_kernels(std::span<const ProbeBlock> blocks, Observer& observer) {
  constexpr double fit_tolerance = 0.1;  // a kernel may hold this much more or less than the usual sum
  constexpr int most_fits = 8;
  const Team& team = points_.team();
  vectors_.resize(blocks.size());
  aims_.resize(blocks.size());
  std::atomic<bool> needs_fitting = false;
  in_blocks(team, observer, std::ssize(blocks), blocks_at_once, [&](Range some) {
    for (auto b = some.first; b < some.last; ++b) {
      if (place_kernels(blocks[b], vectors_[b], aims_[b])) needs_fitting = true;
    }
  });
  if (!team.any(needs_fitting)) return;

  const ProbeSet fine(16 * static_cast<double>(points_.size()), 6, scale_.spacing, 0);
  const double fine_mass = static_cast<double>(points_.size()) / static_cast<double>(fine.count);
  const FineProbes sources(probes_near(points_, make_probes(team, density_, fine, observer)),
                           density_.geometry());

  const auto least_sharpness = static_cast<float>(1 / (scale_.reach * scale_.reach));
  in_blocks(team, observer, std::ssize(blocks), blocks_at_once, [&](Range some) {
    std::vector<std::int32_t> near;
    for (auto b = some.first; b < some.last; ++b) {
      ProbeVectors& probes = vectors_[b];
      PerProbe<float> known = aims_[b].sums;
      const PerProbe<float> usual = probes.sharpness;
      double searched = 0;
      for (int fits = 0, changes = std::ranges::min(known) == unknown ? 1 : 0; changes > 0; ++fits) {
        if (longest_radius(probes) > searched) {
          searched = longest_radius(probes);
          sources.list_near(blocks[b], kernel_tail * searched, near);
        }
        const PerProbe<float> sums = sum_kernels(fixed_, probes, sources.places(), near);
        changes = 0;
        for (int i = 0; i < probes_per_block; ++i) {
          if (known[i] != unknown) continue;
          aims_[b].sums[i] = static_cast<float>(sums[i] * fine_mass);
          const double excess = aims_[b].sums[i] / usual_sum_;
          const bool fits_well = std::abs(excess - 1) < fit_tolerance;
          // Where the blur changes the density by more, the points are too few to follow the density itself.
          if (fits == 0 && fits_well && aims_[b].is_smooth[i])
            known[i] = aims_[b].sums[i] = static_cast<float>(usual_sum_);
          if (fits == most_fits || fits_well) continue;
          const auto fitted =
              static_cast<float>(probes.sharpness[i] * std::pow(excess, 2.0 / density_.intrinsic_dim()));
          const float before = std::exchange(probes.sharpness[i], std::max(fitted, least_sharpness));
          changes += probes.sharpness[i] != before ? 1 : 0;
        }
      }
      for (int i = 0; i < probes_per_block; ++i)
        aims_[b].growth += (std::sqrt(usual[i] / probes.sharpness[i]) - 1) / probes_per_block;
    }
  });
}

/// The free points should make up what the kept ones leave of each sum. Kept points may crowd, so the free
/// ones may be too few for that, and then all the sums go short by the same share. The lists lose the kept
/// points.
void Mismatch::allow_for_kept(std::int64_t kept, Observer& observer) {
  const Team& team = points_.team();
  const auto entries = points_.tree().all_entries();
  const auto index_of = [&](std::int32_t entry) { return static_cast<std::int64_t>(entries[entry].index); };
  std::vector<std::array<double, 2>> found_and_wanted(vectors_.size());
  points_of_blocks_ = Lists(team, observer, std::ssize(vectors_), [&](std::int64_t b, auto& list) {
    const std::span<const std::int32_t> all = points_of_blocks_.of(b);
    const std::size_t first = list.size();
    std::vector<std::int32_t> kept_ones;
    for (const std::int32_t entry : all) (index_of(entry) < kept ? kept_ones : list).push_back(entry);
    const PerProbe<float> of_free = sum_kernels(fixed_, vectors_[b], places_, std::span(list).subspan(first));
    const PerProbe<float> of_kept = sum_kernels(fixed_, vectors_[b], places_, kept_ones);
    if (!gaps_.empty()) gaps_[b].kept2 = vectors_[b].nearest2;
    // The rank that owns the first of a block's points counts it.
    const bool counts = !all.empty() && points_.owned_point(entries[std::ranges::min(all, {}, index_of)]);
    for (int i = 0; i < aims_[b].count; ++i) {
      aims_[b].sums[i] = std::max(aims_[b].sums[i] - of_kept[i], 0.0F);
      found_and_wanted[b][0] += counts ? of_free[i] : 0;
      found_and_wanted[b][1] += counts ? aims_[b].sums[i] : 0;
    }
  });
  ExactSum found;
  ExactSum wanted;
  for (const auto& [own_found, own_wanted] : found_and_wanted) {
    found += own_found;
    wanted += own_wanted;
  }
  const double all_found = team.total(found);
  const auto share = static_cast<float>(std::min(all_found / std::max(team.total(wanted), 1e-9), 2.0));
  for (Aims& aims : aims_) {
    for (float& sum : aims.sums) sum *= share;
  }
}

// The step follows the gradient of Σ R² (sum − aim)², over its greatest curvature. For a Gaussian kernel that
// is the probes a point, times the usual sum squared, times R²/(eσ²), in any dimension.
void Mismatch::measure(std::span<const Position> places, Observer& observer) {
  constexpr float thin_growth = 1.45F;  // at a straight wall, a kernel grows by √2 at most
  const auto gain = static_cast<float>(forces_.mismatch.strength * 16 * std::numbers::e / 20 /
                                       (forces_.probes_per_point * usual_sum_ * usual_sum_));
  const auto tolerance = static_cast<float>(forces_.mismatch.tolerance * usual_sum_);
  const auto pull = static_cast<float>(forces_.bare_places.strength / forces_.probes_per_point);
  const auto thin_pull = static_cast<float>(forces_.bare_places.where_thin / forces_.probes_per_point);
  in_blocks(std::ssize(places), 32 * blocks_at_once, [&](Range some) {
    for (auto i = some.first; i < some.last; ++i) places_[i] = fixed_(places[i]);
  });
  in_blocks(points_.team(), observer, std::ssize(vectors_), blocks_at_once, [&](Range some) {
    for (auto b = some.first; b < some.last; ++b) {
      ProbeVectors& probes = vectors_[b];
      const Aims& aims = aims_[b];
      const PerProbe<float> sums = sum_kernels(fixed_, probes, places_, points_of_blocks_.of(b));
      const float slack = aims.growth == 1 ? tolerance : 0;
      for (int i = 0; i < aims.count; ++i) {
        const float lack = aims.sums[i] - sums[i];
        probes.attraction[i] = gain * (lack - std::min(std::max(lack, -slack), slack));
      }
      std::fill_n(probes.pull.begin(), aims.count, aims.growth > thin_growth ? thin_pull : 0);
      for (int i = 0; i < aims.count && !gaps_.empty(); ++i) {
        const float excess = std::sqrt(std::min(probes.nearest2[i], gaps_[b].kept2[i])) - gaps_[b].widest[i];
        const bool is_fenced =
            probes.nearest2[i] > 1.5F * gaps_[b].kept2[i];  // a kept point may be in the way
        if (excess > 0 && !is_fenced) probes.pull[i] += pull * excess / std::sqrt(probes.nearest2[i]);
      }
    }
  });
}

}  // namespace bluecap
