#include "solver/distributed/gathering.hpp"

#include <utility>

#include "parallel/threads.hpp"

namespace bluecap {
namespace {

/// What a host learns of a guest before it comes.
struct Booking {
  std::int64_t host;
  std::int64_t site;
  std::int32_t capacity;
};

struct Seat {
  std::int64_t site;
  std::int32_t cell;
};

}  // namespace

Gathering::Gathering(Tessellation& tessellation, std::span<const Visit> visits)
    : tessellation_(&tessellation) {
  std::vector<Cell>& cells = tessellation.cells;
  std::vector<std::vector<Seat>> seats(tessellation.tiles.size());
  Messages bookings;
  for (const auto& [cell, host] : visits) {
    const std::int64_t site = tessellation.sites.first + cell;
    if (tessellation.tiles.contains(host)) {
      seats[host - tessellation.tiles.first].push_back({site, cell});
    } else {
      const int rank = tessellation.tiling.rank_of_tile(host);
      leaving_.cells[rank].push_back(cell);
      append(bookings[rank], Booking{host, site, cells[cell].capacity});
    }
  }
  for (const auto& [rank, bytes] : tessellation.team.all_to_all(std::move(bookings))) {
    const std::size_t first = cells.size();
    for (const Booking& booking : from_bytes<Booking>(bytes)) {
      const auto cell = static_cast<std::int32_t>(cells.size());
      seats[booking.host - tessellation.tiles.first].push_back({booking.site, cell});
      guests_.cells[rank].push_back(cell);
      cells.emplace_back().capacity = booking.capacity;
    }
    const std::span<Cell> guests = std::span(cells).subspan(first);
    guest_rooms_.emplace_back(words_of(guests, tessellation.layout)).seat(guests, tessellation.layout, 0);
  }
  for (Side* side : {&leaving_, &guests_}) {
    for (const auto& [rank, route] : side->cells) {
      std::size_t most = 0;
      for (const std::int32_t cell : route)
        most += 2 * sizeof(Cell) + cells[cell].storage(tessellation.layout).size_bytes();
      side->parcels[rank].reserve(most);
    }
  }
  arrive({}, 0);

  std::erase_if(seats, [](const auto& at_tile) { return at_tile.empty(); });
  groups_.resize(seats.size());
  in_parallel(std::ssize(seats), [&](std::int64_t host) {
    std::ranges::sort(seats[host], {}, &Seat::site);
    for (const Seat& seat : seats[host]) groups_[host].push_back(seat.cell);
  });
}

void Gathering::arrive(std::span<std::int32_t> awake_until, std::int32_t iteration) {
  ship(leaving_, guests_, awake_until, iteration);
}

void Gathering::go_home(std::span<std::int32_t> awake_until, std::int32_t iteration) {
  ship(guests_, leaving_, awake_until, iteration);
}

void Gathering::ship(Side& from, Side& to, std::span<std::int32_t> awake_until, std::int32_t iteration) {
  std::vector<Cell>& cells = tessellation_->cells;
  const SampleLayout layout = tessellation_->layout;
  for (auto& [rank, parcel] : from.parcels) {
    const std::vector<std::int32_t>& route = from.cells[rank];
    parcel.clear();
    for (std::int32_t i = 0; i < std::ssize(route); ++i) {
      if (!awake_until.empty() && awake_until[route[i]] < iteration) continue;
      append(parcel, i);
      append(parcel, cells[route[i]]);
      append_all<std::int32_t>(parcel, cells[route[i]].storage(layout));
    }
  }
  tessellation_->team.neighbour_exchange(from.parcels, to.parcels);
  for (const auto& [rank, parcel] : to.parcels) {
    const std::vector<std::int32_t>& route = to.cells[rank];
    for (ByteReader reader(parcel); !reader.done();) {
      const std::int32_t place = route[reader.read<std::int32_t>()];
      if (!awake_until.empty()) awake_until[place] = iteration;
      Cell& cell = cells[place];
      const Cell before = std::exchange(cell, reader.read<Cell>());
      cell.words = before.words;
      cell.momentum = before.momentum;  // the owner's alone: it can fade while a guest's copy sleeps
      reader.read_all(cell.storage(layout));
    }
  }
}

}  // namespace bluecap
