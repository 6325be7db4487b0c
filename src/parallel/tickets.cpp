#include "parallel/tickets.hpp"

#include <boost/mpi/communicator.hpp>
#include <chrono>
#include <thread>

namespace bluecap {
namespace {

constexpr int ticket_tag = 0;

boost::mpi::communicator attach(const Team& team) { return {team.handle(), boost::mpi::comm_attach}; }

}  // namespace

Tickets::Tickets(const Team& team, std::int64_t count, int takers)
    : team_(team.split(0)), count_(count), takers_(takers) {}

std::int64_t Tickets::draw(bool enough) {
  if (enough) count_ = next_;
  if (next_ < count_) return next_++;
  --takers_;
  return -1;
}

void Tickets::serve() {
  if (!team_.leads() || team_.size() == 1) return;
  const auto ranks = attach(team_);
  while (const auto waiting = ranks.iprobe(boost::mpi::any_source, ticket_tag)) {
    bool enough = false;
    ranks.recv(waiting->source(), ticket_tag, enough);
    ranks.send(waiting->source(), ticket_tag, draw(enough));
  }
}

std::optional<std::int64_t> Tickets::take(bool enough) {
  std::int64_t ticket = -1;
  if (team_.leads()) {
    serve();
    ticket = draw(enough);
    for (; ticket < 0 && takers_ > 0; serve()) std::this_thread::sleep_for(std::chrono::microseconds(200));
  } else {
    attach(team_).send(0, ticket_tag, enough);
    attach(team_).recv(0, ticket_tag, ticket);
  }
  return ticket < 0 ? std::nullopt : std::optional(ticket);
}

}  // namespace bluecap
