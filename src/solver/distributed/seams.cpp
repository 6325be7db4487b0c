#include "solver/distributed/seams.hpp"

#include <unordered_map>
#include <utility>

#include "base/random.hpp"

namespace bluecap {
namespace {

/// A tile's priority as an owner, lowest first, with the tile's number in the low 32 bits. In the tiles' own
/// order each would wait for the one before; a scrambled order keeps such chains short.
std::uint64_t priority(std::int64_t tile) {
  return scramble(tile + 1) >> 32 << 32 | static_cast<std::uint64_t>(tile);
}

struct Choice {
  std::int64_t site;
  std::uint64_t owner;
};

}  // namespace

// In each round a cell chooses, among the owners of its open edges, the one that has priority. An edge is
// closed if both its cells choose the same. That holds at least for the edges of the very first owner, so the
// loop ends; three or four rounds are usual.
std::vector<std::vector<Transfer>> plan_seam_rounds(const Tessellation& tessellation,
                                                    std::vector<SeamEdge> open, StopRequest& stop) {
  const Range sites = tessellation.own_sites();
  const Tiling& tiling = tessellation.tiling();

  std::vector<std::vector<Transfer>> rounds;
  std::vector<std::uint64_t> choice(sites.size());
  std::vector<std::uint32_t> rounds_planned(sites.size());
  while (tessellation.team().any(!open.empty())) {
    stop.cancellation_point();
    for (const SeamEdge& edge : open) choice[edge.cell] = UINT64_MAX;
    for (const SeamEdge& edge : open) choice[edge.cell] = std::min(choice[edge.cell], priority(edge.owner));

    Messages messages;
    for (const SeamEdge& edge : open) {
      if (sites.contains(edge.other)) continue;
      append(messages[tiling.rank_of_site(edge.other)], Choice{sites.first + edge.cell, choice[edge.cell]});
    }
    std::unordered_map<std::int64_t, std::uint64_t> foreign;
    for (const auto& [site, owner] : unpack<Choice>(tessellation.team().all_to_all(std::move(messages))))
      foreign[site] = owner;

    std::vector<Transfer>& transfers = rounds.emplace_back();
    std::erase_if(open, [&](const SeamEdge& edge) {
      const auto [cell, owner, other] = edge;
      if (choice[cell] != (sites.contains(other) ? choice[other - sites.first] : foreign.at(other)))
        return false;
      if (std::exchange(rounds_planned[cell], rounds.size()) < rounds.size()) {
        transfers.push_back({cell, static_cast<std::uint32_t>(choice[cell])});
      }
      return true;
    });
  }
  return rounds;
}

}  // namespace bluecap
