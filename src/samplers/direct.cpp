#include "samplers/direct.hpp"

#include "base/assert.hpp"
#include "base/interruption.hpp"
#include "parallel/threads.hpp"
#include "samplers/kept.hpp"

namespace bluecap {
namespace {

class FinishedSet : public Optimiser {
 public:
  explicit FinishedSet(Share points) : points_(std::move(points)) {}

  bool finished() const override { return true; }
  bool converged() const override { return true; }
  void advance(Observer& /*observer*/) override { BLUECAP_ASSERT(!finished()); }
  Share points() const override { return points_; }
  std::span<const Iteration> history() const override { return {}; }
  void save(StateWriter& /*state*/) const override { BLUECAP_ASSERT(!finished()); }

 private:
  Share points_;
};

}  // namespace

std::unique_ptr<Optimiser> finished_set(Share points) {
  return std::make_unique<FinishedSet>(std::move(points));
}

std::unique_ptr<Optimiser> sample_directly(const Problem& problem, const PointRule& rule) {
  const std::int64_t kept = problem.kept.count;
  const Range own = problem.team.share(problem.options.points - kept);
  const int dim = problem.geometry().dim();
  Share points(own.size() * dim);
  in_blocks(own.size(), 1 << 14, [&](Range block) {
    interruption_point();
    for (auto i = block.first; i < block.last; ++i)
      std::copy_n(rule(kept + own.first + i).begin(), dim, &points[i * dim]);
  });
  return finished_set(kept > 0 ? after_kept_points(problem, std::move(points)) : std::move(points));
}

double bytes_of_share(const SamplerOptions& options, const Geometry& geometry, int ranks) {
  return 8.0 * geometry.dim() * static_cast<double>(options.points) / ranks;
}

}  // namespace bluecap
