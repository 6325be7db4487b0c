#include "geometry/facet.hpp"

namespace bluecap {

Polygons::Ring ring_of(const Facet& facet) {
  Polygons::Ring ring;
  ring.reserve(facet.size());
  for (const Corner& corner : facet) ring.push_back({corner.place[0], corner.place[1]});
  return ring;
}

bool HalfSpace::clip(Facet& facet) const {
  if (!cuts(facet)) return false;
  thread_local Facet kept;
  kept.clear();
  for (std::size_t i = 0; i < facet.size(); ++i) {
    const Corner& from = facet[i];
    const Corner& to = facet[i + 1 < facet.size() ? i + 1 : 0];
    const double start = excess(from.place);
    const double end = excess(to.place);
    if (start <= slack)
      kept.push_back({from.place, start >= -slack && end > slack ? neighbour : from.neighbour});
    if (std::min(start, end) < -slack && std::max(start, end) > slack) {
      kept.push_back(
          {between(from.place, to.place, start / (start - end)), start < 0 ? neighbour : from.neighbour});
    }
  }
  if (kept.size() < 3) kept.clear();
  facet = kept;
  return true;
}

}  // namespace bluecap
