#include "solver/levels.hpp"

#include <numeric>

#include "solver/tune.hpp"

namespace bluecap {
namespace {

const int coarsest = tune("COARSEST", 12);  // fewer samples than this do not outline a cell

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

void deal_along_curve(Tessellation& tessellation, const Sampling& sampling) {
  const int capacity = sampling.samples_per_site;
  tessellation.layout.tagged = !sampling.finest;
  tessellation.for_each_tile([&](std::int64_t tile, Range range) {
    const std::span<Cell> cells = tessellation.own().subspan(range.first, range.size());
    for (Cell& cell : cells) cell.capacity = capacity;
    tessellation.blocks[tile] = SampleBlock(cells, tessellation.layout);
    Filler filler(tessellation, sampling);
    std::int64_t site = tessellation.sites.first + range.first;
    for (Cell& cell : cells) {
      std::iota(filler.indices.begin(), filler.indices.end(), site++ * capacity);
      filler.fill(cell);
      cell.centre_on_samples(tessellation.frame);
    }
  });
}

Int128 refine(Tessellation& tessellation, const Sampling& finer) {
  const int dim = tessellation.layout.dim;
  tessellation.layout.tagged = !finer.finest;
  std::vector<Int128> energies(tessellation.tiles.size());
  tessellation.for_each_tile([&](std::int64_t tile, Range range) {
    const std::span<Cell> cells = tessellation.own().subspan(range.first, range.size());
    const std::vector<Cell> parents(cells.begin(), cells.end());
    const int factor = finer.samples_per_site / parents.front().capacity;
    for (Cell& cell : cells) cell.capacity = finer.samples_per_site;
    SampleBlock block(cells, tessellation.layout);
    Filler filler(tessellation, finer);
    for (std::size_t i = 0; i < cells.size(); ++i) {
      for (int slot = 0; slot < parents[i].capacity; ++slot) {
        const auto children = filler.indices.begin() + slot * factor;
        std::iota(children, children + factor, parents[i].tag(slot, dim) * factor);
      }
      filler.fill(cells[i]);
      energies[tile] += cells[i].recount(dim);
    }
    tessellation.blocks[tile] = std::move(block);
  });
  return std::accumulate(energies.begin(), energies.end(), Int128{0});
}

}  // namespace bluecap
