#include "solver/distributed/seams.hpp"

#include <unordered_map>
#include <utility>

#include "base/random.hpp"

namespace bluecap {
namespace {

/// The precedence of a host, lowest first. A scrambled order keeps the chains of waiting contacts short. The
/// tile itself is in the low half.
std::uint64_t precedence(std::int64_t tile) {
  return scramble(tile + 1) >> 32 << 32 | static_cast<std::uint64_t>(tile);
}

struct Choice {
  std::int64_t site;
  std::uint64_t host;
};

}  // namespace

// Each cell goes to the first host that any of its open contacts names. Both ends of the very first
// contact agree, so every round closes some; three or four rounds close them all.
std::vector<std::vector<Visit>> plan_visits(const Tessellation& tessellation, std::vector<Contact> open) {
  const Range sites = tessellation.sites;
  const Tiling& tiling = tessellation.tiling;

  std::vector<std::vector<Visit>> rounds;
  std::vector<std::uint64_t> choice(sites.size());
  std::vector<std::size_t> rounds_planned(sites.size());
  while (tessellation.team.any(!open.empty())) {
    for (const Contact& contact : open) choice[contact.cell] = UINT64_MAX;
    for (const Contact& contact : open)
      choice[contact.cell] = std::min(choice[contact.cell], precedence(contact.host));

    Messages messages;
    for (const Contact& contact : open) {
      if (sites.contains(contact.other)) continue;
      append(messages[tiling.rank_of_site(contact.other)],
             Choice{sites.first + contact.cell, choice[contact.cell]});
    }
    std::unordered_map<std::int64_t, std::uint64_t> foreign;
    for (const auto& [site, host] : unpack<Choice>(tessellation.team.all_to_all(std::move(messages))))
      foreign[site] = host;

    std::vector<Visit>& visits = rounds.emplace_back();
    std::erase_if(open, [&](const Contact& contact) {
      const auto [cell, host, other] = contact;
      if (choice[cell] != (sites.contains(other) ? choice[other - sites.first] : foreign.at(other)))
        return false;
      if (std::exchange(rounds_planned[cell], rounds.size()) < rounds.size()) {
        visits.push_back({cell, static_cast<std::uint32_t>(choice[cell])});
      }
      return true;
    });
  }
  return rounds;
}

}  // namespace bluecap
