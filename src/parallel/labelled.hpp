#pragma once

#include "parallel/team.hpp"

namespace bluecap {

template <class T>
struct Labelled {
  std::int64_t label;
  T value;
};

/// This rank's even share of the values, in the order of their labels: 0 to `count` − 1 over all ranks.
template <class T>
std::vector<T> in_label_order(const Team& team, std::vector<Labelled<T>> items, std::int64_t count) {
  const Partition shares{count, team.size()};
  const Range own = shares[team.rank()];
  items = team.route(std::move(items), [&](const Labelled<T>& item) { return shares.owner(item.label); });
  std::vector<T> values(own.size());
  for (const auto& [label, value] : items) values[label - own.first] = value;
  return values;
}

}  // namespace bluecap
