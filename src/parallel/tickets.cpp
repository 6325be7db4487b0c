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

/// While plenty remain, a rank asks for its next ticket at once, so that it never waits for the leader.
std::int64_t Tickets::ask(bool enough) {
  const auto ranks = attach(team_);
  std::int64_t ticket = 0;
  if (asked_ahead_) ranks.recv(0, ticket_tag, ticket);
  if (!asked_ahead_ || (enough && ticket >= 0)) {
    ranks.send(0, ticket_tag, enough);
    ranks.recv(0, ticket_tag, ticket);
  }
  asked_ahead_ = ticket >= 0 && ticket + 4 * takers_ < count_;
  if (asked_ahead_) ranks.send(0, ticket_tag, false);
  return ticket;
}

std::optional<std::int64_t> Tickets::take(bool enough) {
  std::int64_t ticket = -1;
  if (team_.leads()) {
    serve();
    ticket = draw(enough);
    for (; ticket < 0 && takers_ > 0; serve()) std::this_thread::sleep_for(std::chrono::microseconds(200));
  } else {
    ticket = ask(enough);
  }
  return ticket < 0 ? std::nullopt : std::optional(ticket);
}

}  // namespace bluecap
