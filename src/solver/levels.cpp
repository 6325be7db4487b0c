#include "solver/levels.hpp"

#include <numeric>

namespace bluecap {
namespace {

constexpr int coarsest = 12;  // fewer samples than this do not outline a cell

/// Turns the indices of samples into the samples of a cell.
class Filler {
 public:
  Filler(const Tessellation& tessellation, const Sampling& sampling)
      : indices(sampling.samples_per_site),
        tessellation_(tessellation),
        sampling_(sampling),
        masses_(indices.size()),
        places_(indices.size()) {}

  void fill(const Cell& cell) {
    std::ranges::transform(indices, masses_.begin(),
                           [sampling = sampling_](auto index) { return sampling.mass(index); });
    sampling_.density.locate(masses_, places_);
    const Cell target = cell;  // copies, which the stores cannot alias
    const SampleLayout layout = tessellation_.layout;
    const Frame frame = tessellation_.frame;
    for (int slot = 0; slot < target.capacity; ++slot)
      target.put(slot, frame.encode(places_[slot]), indices[slot], layout);
  }

  std::vector<std::int64_t> indices;

 private:
  const Tessellation& tessellation_;
  const Sampling& sampling_;
  std::vector<double> masses_;
  std::vector<Position> places_;
};

}  // namespace

std::vector<int> levels_up_to(int finest) {
  std::vector<int> levels{finest};
  for (;;) {
    const int level = levels.front();
    int factor = level % 4 == 0 ? 4 : 2;
    while (factor * coarsest <= level && level % factor != 0) ++factor;
    if (factor * coarsest > level) return levels;
    levels.insert(levels.begin(), level / factor);
  }
}

std::size_t words_per_site(int finest, int dim) {
  std::size_t most = 0;
  for (const int level : levels_up_to(finest)) {
    most = std::max(most, SampleLayout{dim, level < finest}.planes() * Cell{.capacity = level}.stride());
  }
  return most;
}

void deal_along_curve(Tessellation& tessellation, const Sampling& sampling) {
  tessellation.layout.tagged = sampling.tagged();
  for (Cell& cell : tessellation.own()) cell.capacity = sampling.samples_per_site;
  tessellation.make_room(words_per_site(sampling.finest, tessellation.layout.dim));
  tessellation.for_each_tile([&](std::int64_t, Range range) {
    Filler filler(tessellation, sampling);
    std::int64_t site = tessellation.sites.first + range.first;
    for (Cell& cell : tessellation.cells_in(range)) {
      std::iota(filler.indices.begin(), filler.indices.end(), site++ * cell.capacity);
      filler.fill(cell);
      cell.centre_on_samples(tessellation.frame);
    }
  });
}

Int128 refine(Tessellation& tessellation, const Sampling& finer) {
  const int dim = tessellation.layout.dim;
  tessellation.layout.tagged = finer.tagged();
  std::vector<Int128> energies(tessellation.tiles.size());
  tessellation.for_each_tile([&](std::int64_t tile, Range range) {
    const std::span<Cell> cells = tessellation.cells_in(range);
    const int factor = finer.samples_per_site / cells.front().capacity;
    std::vector<std::int64_t> parents;  // the children overwrite them
    parents.reserve(cells.size() * cells.front().capacity);
    for (Cell& cell : cells) {
      for (int slot = 0; slot < cell.capacity; ++slot) parents.push_back(cell.tag(slot, dim));
      cell.capacity = finer.samples_per_site;
    }
    tessellation.seat(tile);
    Filler filler(tessellation, finer);
    auto parent = parents.begin();
    Int128 energy = 0;
    for (Cell& cell : cells) {
      for (auto children = filler.indices.begin(); children != filler.indices.end(); children += factor) {
        std::iota(children, children + factor, *parent++ * factor);
      }
      filler.fill(cell);
      energy += cell.recount(dim);
    }
    energies[tile] = energy;
  });
  return std::accumulate(energies.begin(), energies.end(), Int128{0});
}

}  // namespace bluecap
