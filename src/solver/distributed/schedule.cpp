#include "solver/distributed/schedule.hpp"

#include <utility>

#include "parallel/threads.hpp"

namespace bluecap {
namespace {

constexpr std::uint64_t push_round = 1;  // the samples and the baselines draw in round 0

/// What a host learns of a guest before it comes.
struct Booking {
  std::int64_t host;
  std::int64_t site;
  Ball ball;
  std::int32_t capacity;
};

struct Seat {
  std::int64_t host;
  std::int64_t site;
  std::int32_t cell;
};

Tally total(const std::vector<Tally>& tallies) {
  Tally sum;
  for (const Tally& tally : tallies) sum += tally;
  return sum;
}

}  // namespace

Schedule::Schedule(Tessellation& tessellation, Margin margin, Rules rules)
    : tessellation_(tessellation), rules_(rules), awake_until_(tessellation.cells.size(), 1) {
  Neighbours neighbours = find_neighbours(tessellation, margin, rules.rotations);
  rounds_.push_back({std::move(neighbours.tiles), {}, {}, {}});
  for (const std::vector<Visit>& visits : plan_visits(tessellation, neighbours.seams)) {
    rounds_.push_back(prepare(visits, neighbours.balls));
  }
}

Schedule::~Schedule() { tessellation_.cells.resize(tessellation_.sites.size()); }

Schedule::Round Schedule::prepare(std::span<const Visit> visits, std::vector<Ball>& balls) {
  std::vector<Cell>& cells = tessellation_.cells;
  Round round;
  std::vector<Seat> seats;
  Mail bookings;
  for (const auto& [cell, host] : visits) {
    const std::int64_t site = tessellation_.sites.first + cell;
    if (tessellation_.tiles.contains(host)) {
      seats.push_back({host, site, cell});
    } else {
      const int rank = tessellation_.tiling.rank_of_tile(host);
      round.leaving[rank].push_back(cell);
      append(bookings[rank], Booking{host, site, balls[cell], cells[cell].capacity});
    }
  }
  for (const auto& [rank, bytes] : tessellation_.team.deliver(std::move(bookings))) {
    const std::size_t first = cells.size();
    for (const Booking& booking : from_bytes<Booking>(bytes)) {
      const auto cell = static_cast<std::int32_t>(cells.size());
      seats.push_back({booking.host, booking.site, cell});
      round.guests[rank].push_back(cell);
      cells.emplace_back().capacity = booking.capacity;
      balls.push_back(booking.ball);
    }
    const std::span<Cell> guests = std::span(cells).subspan(first);
    round.guest_rooms.emplace_back(words_of(guests, tessellation_.layout))
        .seat(guests, tessellation_.layout, 0);
  }
  awake_until_.resize(cells.size(), 1);
  ship(round.leaving, round.guests, 0);

  std::ranges::sort(seats, {}, [](const Seat& seat) { return std::pair(seat.host, seat.site); });
  std::vector<std::vector<std::int32_t>> groups;
  for (std::size_t i = 0; i < seats.size(); ++i) {
    if (i == 0 || seats[i].host != seats[i - 1].host) groups.emplace_back();
    groups.back().push_back(seats[i].cell);
  }
  round.sweeps.resize(groups.size());
  in_parallel(std::ssize(groups), [&](std::int64_t group) {
    round.sweeps[group] = sweep_over(groups[group], cells, balls, tessellation_.layout.dim, rules_.rotations);
  });
  return round;
}

/// Copies the cells that are awake in the iteration `awake_in`. The others' copies are still good.
void Schedule::ship(const Routes& from, const Routes& to, std::int32_t awake_in) {
  Mail parcels;
  for (const auto& [rank, route] : from) {
    Bytes& parcel = parcels[rank];
    std::size_t most = 0;
    for (const std::int32_t cell : route) {
      if (awake_until_[cell] >= awake_in)
        most += 2 * sizeof(Cell) + tessellation_.cells[cell].storage(tessellation_.layout).size_bytes();
    }
    parcel.reserve(most);
    for (std::int32_t i = 0; i < std::ssize(route); ++i) {
      if (awake_until_[route[i]] < awake_in) continue;
      const Cell& cell = tessellation_.cells[route[i]];
      append(parcel, i);
      append(parcel, awake_until_[route[i]]);
      append(parcel, cell);
      append_all<std::int32_t>(parcel, cell.storage(tessellation_.layout));
    }
  }
  std::vector<int> senders;
  for (const auto& [rank, route] : to) senders.push_back(rank);
  for (const auto& [rank, parcel] : tessellation_.team.trade(parcels, senders)) {
    for (ByteReader reader(parcel); !reader.done();) {
      const std::int32_t place = to.at(rank)[reader.read<std::int32_t>()];
      awake_until_[place] = reader.read<std::int32_t>();
      Cell& cell = tessellation_.cells[place];
      const Cell before = std::exchange(cell, reader.read<Cell>());
      cell.words = before.words;
      cell.momentum = before.momentum;  // the owner's alone: it can fade while a guest's copy sleeps
      reader.read_all(cell.storage(tessellation_.layout));
    }
  }
}

/// Most tiles are, in most iterations.
bool Schedule::is_asleep(Range cells) const {
  std::int32_t latest = 0;
  for (auto i = cells.first; i < cells.last; ++i) latest = std::max(latest, awake_until_[i]);
  return latest < iteration_;
}

Tally Schedule::exchange(const Work& work) {
  const Workspace workspace{tessellation_.cells,         awake_until_, ++iteration_, tessellation_.layout,
                            tessellation_.frame.wraps(), rules_};
  Tally sum;
  for (Round& round : rounds_) {
    ship(round.leaving, round.guests, iteration_);
    std::vector<Tally> tallies(round.sweeps.size());
    in_parallel(std::ssize(tallies), [&](std::int64_t i) {
      if (&round == &rounds_.front() && is_asleep(tessellation_.cells_of(i))) return;
      tallies[i] = work(round.sweeps[i], workspace);
    });
    ship(round.guests, round.leaving, iteration_ + 1);
    sum += total(tallies);
  }
  return sum;
}

Tally Schedule::move_sites(Motion motion, const Random& random) {
  if (motion == Motion::none) return {};
  std::vector<Tally> tallies(tessellation_.tiles.size());
  tessellation_.for_each_tile([&](std::int64_t tile, Range range) {
    if (is_asleep(range)) return;
    Tally tally;
    for (auto i = range.first; i < range.last; ++i) {
      if (awake_until_[i] < iteration_) continue;
      const std::int64_t moves = tally.moves;
      const auto noise = motion == Motion::push ? random.uniform(tessellation_.sites.first + i, push_round)
                                                : std::array<double, 4>();
      move_site(tessellation_.cells[i], tessellation_.frame, motion, noise, tally);
      if (tally.moves > moves) awake_until_[i] = iteration_ + 1;
    }
    tallies[tile] = tally;
  });
  return total(tallies);
}

}  // namespace bluecap
