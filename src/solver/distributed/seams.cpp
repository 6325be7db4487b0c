#include "solver/distributed/seams.hpp"

#include <unordered_map>
#include <utility>

#include "geometry/random.hpp"

namespace bluecap {
namespace {

/// The precedence of a tile as a host, lowest first. A scrambled order shares the seams out evenly. The
/// tile itself is in the low half.
std::uint64_t precedence(std::int64_t tile) {
  return scramble(tile + 1) >> 32 << 32 | static_cast<std::uint64_t>(tile);
}

struct Pending {
  Contact contact;
  std::uint64_t host;  ///< The precedence of the first of its two tiles.
};

struct Choice {
  std::int64_t site;
  std::uint64_t host;
};

}  // namespace

// Each cell goes to the first host that any of its open contacts names. Both ends of the very first
// contact agree, so every round closes some; three or four rounds close them all.
std::vector<std::vector<Visit>> plan_visits(const Tessellation& tessellation,
                                            std::span<const Contact> contacts) {
  const Range sites = tessellation.sites;
  const Tiling& tiling = tessellation.tiling;
  std::vector<Pending> open;
  open.reserve(contacts.size());
  for (const Contact& contact : contacts) {
    open.push_back({contact, std::min(precedence(tiling.tiles.owner(sites.first + contact.cell)),
                                      precedence(tiling.tiles.owner(contact.other)))});
  }

  std::vector<std::vector<Visit>> rounds;
  std::vector<std::uint64_t> choice(sites.size());
  std::vector<std::size_t> rounds_planned(sites.size());
  while (tessellation.team.any(!open.empty())) {
    for (const Pending& pending : open) choice[pending.contact.cell] = UINT64_MAX;
    for (const auto& [contact, host] : open) choice[contact.cell] = std::min(choice[contact.cell], host);

    Mail mail;
    for (const auto& [contact, host] : open) {
      if (sites.contains(contact.other)) continue;
      append(mail[tiling.rank_of_site(contact.other)],
             Choice{sites.first + contact.cell, choice[contact.cell]});
    }
    std::unordered_map<std::int64_t, std::uint64_t> foreign;
    for (const auto& [site, host] : unpack<Choice>(tessellation.team.deliver(std::move(mail))))
      foreign[site] = host;

    std::vector<Visit>& visits = rounds.emplace_back();
    std::erase_if(open, [&](const Pending& pending) {
      const auto [cell, other] = pending.contact;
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
