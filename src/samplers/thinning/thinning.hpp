#pragma once

#include <bluecap/method.hpp>
#include <optional>

#include "geometry/gap_tree.hpp"
#include "parallel/state.hpp"
#include "samplers/optimiser.hpp"
#include "samplers/thinning/hops.hpp"

namespace bluecap {

/// Chooses some points of a cloud, in steps between which it can be saved. One rank does all the work.
///
/// The first choice is farthest-point sampling, so no point of the cloud is farther from a kept one than the
/// closest two of those are from each other. Hops then make the shares more equal. They never bring two
/// points closer than those two were, and leave no point farther than 1.2 times that distance.
class Thinning {
 public:
  /// Gives the cloud's points with their rows.
  using ReadCloud = std::function<std::vector<KdTree::Entry>()>;

  /// Of the options, it heeds the count or the least distance, the seed and `finish`. `on_globe` says that
  /// the points lie on the Earth, where the guarantee holds for arcs.
  Thinning(const SamplerOptions& options, ThinBy by, bool on_globe, ReadCloud read)
      : options_(options), by_(by), on_globe_(on_globe), read_(std::move(read)) {}

  /// Does what a step needs but no checkpoint holds.
  void prepare();
  void advance();

  bool finished() const { return !is_choosing() && rounds_done_ == all_rounds_; }
  /// Roughly, from 0 to 1.
  double progress() const;

  /// The rows of the kept points, in order.
  std::vector<std::int64_t> rows() const;
  /// The lone points that were left out, and which the guarantee does not cover.
  std::int64_t outliers() const { return std::ssize(outliers_); }
  std::int64_t rounds() const { return rounds_done_; }

  // These are collective. Only the root's state counts.
  void save(StateWriter& state) const;
  /// Does nothing for the state of release 1.2, which had another method, and then returns false.
  bool restore(StateReader& state);

 private:
  bool is_choosing() const { return cells_.sites.empty(); }
  double largest_gap() const;
  void choose_some();
  void choose_by_count();
  bool take_farthest();
  void replace_outliers();
  void make_probes(double radius);
  void end_choice();
  void prefer_first_copies();

  SamplerOptions options_;
  ThinBy by_;
  bool on_globe_;
  ReadCloud read_;
  std::optional<GapTree> tree_;  ///< During the first choice.
  GapTree::State saved_gaps_;    ///< From a checkpoint, until there is a tree.
  std::int64_t kept_ = 0;
  std::vector<std::int32_t> outliers_;  ///< Points of the tree, in order.
  CloudCells cells_;
  std::int64_t rounds_done_ = 0;
  std::int64_t all_rounds_ = 0;
};

}  // namespace bluecap
