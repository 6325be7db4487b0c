#include "solver/levels.hpp"

#include <numeric>
#include <optional>

#include "base/assert.hpp"
#include "solver/distributed/packing.hpp"

namespace bluecap {
namespace {

constexpr int coarsest = 12;  // fewer samples than this do not show a cell's shape

/// Turns the indices of samples into the samples of a cell.
class SampleGenerator {
 public:
  SampleGenerator(const Tessellation& tessellation, const Sampling& sampling)
      : indices(sampling.samples_per_site),
        tessellation_(tessellation),
        sampling_(sampling),
        masses_(indices.size()),
        places_(indices.size()) {}

  void fill(const Cell& cell) {
    sampling_.masses(indices, masses_);
    sampling_.density.locate(masses_, places_);
    cell.put_all(places_, indices, tessellation_.layout(), tessellation_.frame());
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

std::size_t words_per_site(int finest, int dim, bool packed) {
  std::size_t most = 0;
  for (const int level : levels_up_to(finest)) {
    const SampleLayout layout{dim, level < finest, packed && most > 0};
    most = std::max(most, layout.planes() * Cell{.capacity = level}.stride());
  }
  return most;
}

std::size_t expected_words(const Sampling& sampling) {
  const Density& density = sampling.density;
  return words_per_site(sampling.finest, density.space().dim,
                        density.fills_domain_evenly() && is_sure_to_pack(density.geometry(), sampling.sites));
}

void assign_along_curve(Tessellation& tessellation, const Sampling& sampling, StopRequest& stop) {
  tessellation.set_tagged(sampling.tagged());
  for (Cell& cell : tessellation.own_cells()) cell.capacity = sampling.samples_per_site;
  tessellation.allocate_samples(expected_words(sampling));
  tessellation.for_each_tile(stop, [&](std::int64_t, Range range) {
    SampleGenerator generator(tessellation, sampling);
    std::int64_t site = tessellation.own_sites().first + range.first;
    for (Cell& cell : tessellation.cells_in(range)) {
      std::iota(generator.indices.begin(), generator.indices.end(), site++ * cell.capacity);
      generator.fill(cell);
      cell.centre_on_samples(tessellation.frame());
    }
  });
}

Int128 refine(Tessellation& tessellation, const Sampling& finer, StopRequest& stop) {
  const SampleLayout coarser{tessellation.dim(), true, tessellation.frame().is_packed()};
  BLUECAP_ASSERT(!coarser.packed || finer.density.fills_domain_evenly());
  tessellation.reserve_samples(words_per_site(finer.finest, coarser.dim, coarser.packed));
  tessellation.set_tagged(finer.tagged());
  std::vector<std::optional<Int128>> energies(tessellation.own_tiles().size());
  tessellation.for_each_tile([&](std::int64_t tile, Range range) {
    const std::span<Cell> cells = tessellation.cells_in(range);
    const int factor = finer.samples_per_site / cells.front().capacity;
    if (factor == 1 || stop.seen()) return;
    BLUECAP_ASSERT(factor * cells.front().capacity == finer.samples_per_site);
    std::vector<std::int64_t> parents;  // copied out, as the finer samples reuse their storage
    parents.reserve(cells.size() * cells.front().capacity);
    for (Cell& cell : cells) {
      for (int slot = 0; slot < cell.capacity; ++slot) parents.push_back(cell.tag(slot, coarser));
      cell.capacity = finer.samples_per_site;
    }
    tessellation.bind_storage(tile);
    SampleGenerator generator(tessellation, finer);
    auto parent = parents.begin();
    Int128 energy = 0;

    for (Cell& cell : cells) {
      const int count = cell.capacity / factor;
      std::int64_t* const children = generator.indices.data();
      for (int child = 0; child < factor; ++child) {
        for (int i = 0; i < count; ++i) children[i * factor + child] = parent[i] * factor + child;
      }
      parent += count;
      generator.fill(cell);
      energy += cell.recompute(tessellation.frame());
      BLUECAP_ASSERT(!coarser.packed || 2 * std::sqrt(cell.reach2) <= tessellation.frame().packed_range());
    }
    energies[tile] = energy;
  });
  stop.cancellation_point();
  tessellation.for_each_tile([&](std::int64_t tile, Range range) {
    if (energies[tile]) return;  // or else an earlier call refined it
    energies[tile] = 0;
    for (Cell& cell : tessellation.cells_in(range)) *energies[tile] += cell.recompute(tessellation.frame());
  });
  Int128 sum = 0;
  for (const auto& energy : energies) sum += *energy;
  return sum;
}

}  // namespace bluecap
