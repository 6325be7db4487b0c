#include "parallel/team.hpp"

#include <array>
#include <atomic>
#include <bluecap/error.hpp>
#include <boost/mpi/collectives.hpp>
#include <boost/mpi/communicator.hpp>
#include <boost/mpi/nonblocking.hpp>
#include <boost/serialization/string.hpp>
#include <cstring>
#include <string>

namespace bluecap {
namespace {

namespace mpi = boost::mpi;

constexpr int message_tag = 1;
constexpr std::size_t piece_bytes = std::size_t{1} << 30;  // MPI counts are int

std::atomic<std::int64_t> messages_sent;
std::atomic<std::int64_t> bytes_sent;

template <class T, class Operation>
void reduce_in_place(const mpi::communicator& communicator, std::span<T> values, Operation operation) {
  // Through a small copy: Boost's in-place form binds a reference to MPI_IN_PLACE, which is undefined.
  constexpr std::size_t at_once = 1 << 20;
  for (std::size_t first = 0; first < values.size(); first += at_once) {
    const std::span<T> piece = values.subspan(first, std::min(at_once, values.size() - first));
    const std::vector<T> own(piece.begin(), piece.end());
    mpi::all_reduce(communicator, own.data(), static_cast<int>(own.size()), piece.data(), operation);
  }
}

char nothing;  // stands for an empty buffer, as Boost binds a reference to the first element

char* chars(std::byte* bytes) { return bytes != nullptr ? reinterpret_cast<char*>(bytes) : &nothing; }
const char* chars(const std::byte* bytes) {
  return bytes != nullptr ? reinterpret_cast<const char*>(bytes) : &nothing;
}

}  // namespace

std::string describe(const std::exception& error) {
  return dynamic_cast<const std::bad_alloc*>(&error) != nullptr ? "out of memory" : error.what();
}

Traffic traffic() { return {messages_sent, bytes_sent}; }

Team::Team(MPI_Comm communicator) : Team(mpi::communicator(communicator, mpi::comm_duplicate)) {}

Team::Team(const mpi::communicator& communicator) : rank_(communicator.rank()), size_(communicator.size()) {
  if (size_ > 1) communicator_ = std::make_shared<mpi::communicator>(communicator);
}

MPI_Comm Team::handle() const { return size_ == 1 ? MPI_COMM_NULL : MPI_Comm(*communicator_); }

Team Team::split(int colour) const { return size_ == 1 ? Team() : Team(communicator_->split(colour)); }

Team Team::node() const {
  if (size_ == 1) return {};
  MPI_Comm shared = MPI_COMM_NULL;
  MPI_Comm_split_type(handle(), MPI_COMM_TYPE_SHARED, rank_, MPI_INFO_NULL, &shared);
  return Team(mpi::communicator(shared, mpi::comm_take_ownership));
}

void Team::together(const std::function<void()>& work) const {
  enum Outcome : int { done, failed, bad_input, cancelled };
  int outcome = done;
  std::string message;
  try {
    work();
  } catch (const std::exception& error) {
    outcome = failed;
    if (dynamic_cast<const InputError*>(&error) != nullptr) outcome = bad_input;
    if (dynamic_cast<const Cancelled*>(&error) != nullptr) outcome = cancelled;
    message = describe(error);
  }
  if (size_ > 1) {
    const int first = mpi::all_reduce(*communicator_, outcome != done ? rank_ : size_, mpi::minimum<int>());
    if (first < size_) {
      mpi::broadcast(*communicator_, outcome, first);
      mpi::broadcast(*communicator_, message, first);
    }
  }
  if (outcome == bad_input) throw InputError(message);
  if (outcome == cancelled) throw Cancelled(message);
  if (outcome == failed) throw Error(message);
}

void Team::cancellation_point(Observer& observer) const {
  if (any(observer.stop_requested())) throw Cancelled();
}

void Team::sum(std::span<double> values) const {
  if (size_ > 1) reduce_in_place(*communicator_, values, std::plus<double>());
}

void Team::sum(std::span<std::int64_t> values) const {
  if (size_ > 1) reduce_in_place(*communicator_, values, std::plus<std::int64_t>());
}

void Team::min(std::span<std::int64_t> values) const {
  if (size_ > 1) reduce_in_place(*communicator_, values, mpi::minimum<std::int64_t>());
}

std::int64_t Team::total(std::int64_t value) const {
  sum(std::span(&value, 1));
  return value;
}

double Team::total(const ExactSum& own) const {
  // In three limbs, which leave room for the carries.
  constexpr int limb = 42;
  constexpr std::int64_t mask = (std::int64_t{1} << limb) - 1;
  const Int128 steps = own.steps();
  std::array limbs{static_cast<std::int64_t>(steps & mask), static_cast<std::int64_t>(steps >> limb & mask),
                   static_cast<std::int64_t>(steps >> 2 * limb)};
  sum(limbs);
  return ExactSum(limbs[0] + (Int128{limbs[1]} << limb) + (Int128{limbs[2]} << 2 * limb)).value();
}

std::int64_t Team::exclusive_scan(std::int64_t value) const {
  return size_ == 1 ? 0 : mpi::scan(*communicator_, value, std::plus<std::int64_t>()) - value;
}

double Team::max(double value) const {
  return size_ == 1 ? value : mpi::all_reduce(*communicator_, value, mpi::maximum<double>());
}

void Team::broadcast(Bytes& bytes, int root) const {
  if (size_ == 1) return;
  std::size_t size = bytes.size();
  mpi::broadcast(*communicator_, size, root);
  bytes.resize(size);
  for (std::size_t first = 0; first < size; first += piece_bytes) {
    mpi::broadcast(*communicator_, chars(&bytes[first]),
                   static_cast<int>(std::min(piece_bytes, size - first)), root);
  }
}

Bytes Team::all_gather_bytes(std::span<const std::byte> bytes) const {
  std::vector<std::size_t> sizes;
  mpi::all_gather(*communicator_, bytes.size(), sizes);
  std::vector<int> counts;
  std::vector<int> starts;
  std::size_t whole = 0;
  for (const std::size_t size : sizes) {
    counts.push_back(static_cast<int>(size));
    starts.push_back(static_cast<int>(whole));
    whole += size;
  }
  Bytes all;
  if (whole <= piece_bytes) {
    all.resize(whole);
    MPI_Allgatherv(bytes.data(), counts[rank_], MPI_BYTE, all.data(), counts.data(), starts.data(), MPI_BYTE,
                   handle());
    return all;
  }
  for (int root = 0; root < size_; ++root) {
    Bytes part(bytes.begin(), bytes.end());
    broadcast(part, root);
    all.insert(all.end(), part.begin(), part.end());
  }
  return all;
}

std::vector<std::string> Team::all_gather(const std::vector<std::string>& texts) const {
  if (size_ == 1) return texts;
  std::vector<char> joined;
  for (const std::string& text : texts)
    joined.insert(joined.end(), text.c_str(), text.c_str() + std::strlen(text.c_str()) + 1);
  joined = all_gather(joined);
  std::vector<std::string> all;
  for (std::size_t at = 0; at < joined.size(); at += all.back().size() + 1) all.emplace_back(&joined[at]);
  return all;
}

Messages Team::all_to_all(Messages outgoing) const {
  std::erase_if(outgoing, [](const auto& message) { return message.second.empty(); });
  if (size_ == 1) return outgoing;
  auto own = outgoing.extract(rank_);
  std::vector<std::size_t> writes_to(size_);
  std::vector<std::size_t> hears_from;
  for (const auto& [receiver, bytes] : outgoing) writes_to[receiver] = bytes.size();
  mpi::all_to_all(*communicator_, writes_to, hears_from);
  // The room comes first: to run out of it later would free messages that other ranks are reading.
  Messages incoming;
  for (int sender = 0; sender < size_; ++sender) {
    if (hears_from[sender] != 0) incoming[sender].reserve(hears_from[sender]);
  }
  neighbour_exchange(outgoing, incoming);
  incoming.insert(std::move(own));
  return incoming;
}

// A message is a run of full pieces that ends with a shorter one, which may be empty.
void Team::neighbour_exchange(const Messages& outgoing, Messages& incoming) const {
  std::vector<mpi::request> requests;
  for (const auto& [receiver, bytes] : outgoing) {
    for (std::size_t first = 0; first <= bytes.size(); first += piece_bytes) {
      const auto count = static_cast<int>(std::min(piece_bytes, bytes.size() - first));
      requests.push_back(communicator_->isend(receiver, message_tag, chars(bytes.data()) + first, count));
      ++messages_sent;
      bytes_sent += count;
    }
  }
  for (auto& [sender, bytes] : incoming) {
    for (std::size_t first = 0, count = piece_bytes; count == piece_bytes; first += count) {
      count = static_cast<std::size_t>(*communicator_->probe(sender, message_tag).count<char>());
      bytes.resize(first + count);
      communicator_->recv(sender, message_tag, chars(bytes.data()) + first, static_cast<int>(count));
    }
  }
  for (mpi::request& request : requests) request.wait();
}

Messages Team::cut(std::span<const std::byte> bytes, std::int64_t wanted) const {
  const auto held = static_cast<std::int64_t>(bytes.size());
  const std::int64_t first = exclusive_scan(held);
  const std::vector<std::int64_t> shares = all_gather(std::vector{wanted});
  Messages messages;
  std::int64_t start = 0;
  for (int receiver = 0; receiver < size_; start += shares[receiver++]) {
    const std::int64_t from = std::max(start, first) - first;
    const std::int64_t to = std::min(start + shares[receiver], first + held) - first;
    if (from < to) messages[receiver].assign(bytes.begin() + from, bytes.begin() + to);
  }
  return messages;
}

}  // namespace bluecap
