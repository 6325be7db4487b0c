#include <mpi.h>

#include <array>
#include <bluecap/error.hpp>
#include <boost/mpi/collectives.hpp>
#include <boost/mpi/communicator.hpp>
#include <boost/mpi/nonblocking.hpp>
#include <cerrno>
#include <climits>
#include <cstdlib>
#include <cstring>
#include <thread>

#include "base/assert.hpp"
#include "base/stopwatch.hpp"
#include "parallel/runtime.hpp"

namespace bluecap {
namespace {

constexpr std::size_t bytes_at_once = 1 << 30;  // MPI counts are int

void check_mpi(int status) {
  if (status == MPI_SUCCESS) return;
  std::array<char, MPI_MAX_ERROR_STRING> text{};
  int length = 0;
  MPI_Error_string(status, text.data(), &length);
  throw Error(std::string(text.data(), length));
}

class MpiFile : public Transport::File {
 public:
  MpiFile(MPI_Comm communicator, const char* path) {
    check_mpi(MPI_File_open(communicator, path, MPI_MODE_RDWR, MPI_INFO_NULL, &file_));
  }

  void write(std::int64_t offset, std::span<const std::byte> bytes) override {
    for (std::size_t done = 0; done < bytes.size(); done += bytes_at_once) {
      const auto count = static_cast<int>(std::min(bytes.size() - done, bytes_at_once));
      MPI_Status outcome{};
      int written = 0;
      errno = 0;
      const int status = MPI_File_write_at(file_, offset + static_cast<MPI_Offset>(done), &bytes[done], count,
                                           MPI_BYTE, &outcome);
      const int cause = errno != 0 ? errno : EIO;
      if (status == MPI_SUCCESS) MPI_Get_count(&outcome, MPI_BYTE, &written);
      if (written != count) throw Error(std::strerror(cause));  // Open MPI may call a failed write a success
    }
  }

  void close() override {
    const int synced = MPI_File_sync(file_);
    const int closed = MPI_File_close(&file_);
    check_mpi(synced != MPI_SUCCESS ? synced : closed);
  }

  void discard() noexcept override { MPI_File_close(&file_); }

 private:
  MPI_File file_ = MPI_FILE_NULL;
};

/// Opens an existing file for writing, through MPI-IO.
std::unique_ptr<Transport::File> open_mpi_file(MPI_Comm communicator, const char* path) {
  return std::make_unique<MpiFile>(communicator, path);
}

namespace mpi = boost::mpi;

constexpr int number_tag = 0;
constexpr int message_tag = 1;
constexpr std::size_t piece_bytes = std::size_t{1} << 30;  // MPI counts are int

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

class MpiTransport : public Transport {
 public:
  explicit MpiTransport(mpi::communicator ranks) : ranks_(std::move(ranks)) {}

  int rank() const override { return ranks_.rank(); }
  int size() const override { return ranks_.size(); }

  std::shared_ptr<const Transport> split(int colour) const override {
    return std::make_shared<MpiTransport>(ranks_.split(colour));
  }

  std::shared_ptr<const Transport> node() const override {
    MPI_Comm shared = MPI_COMM_NULL;
    MPI_Comm_split_type(ranks_, MPI_COMM_TYPE_SHARED, rank(), MPI_INFO_NULL, &shared);
    return std::make_shared<MpiTransport>(mpi::communicator(shared, mpi::comm_take_ownership));
  }

  void sum(std::span<double> values) const override { reduce_in_place(ranks_, values, std::plus<double>()); }

  void sum(std::span<std::int64_t> values) const override {
    reduce_in_place(ranks_, values, std::plus<std::int64_t>());
  }

  void min(std::span<std::int64_t> values) const override {
    reduce_in_place(ranks_, values, mpi::minimum<std::int64_t>());
  }

  double max(double value) const override { return mpi::all_reduce(ranks_, value, mpi::maximum<double>()); }

  std::int64_t inclusive_scan(std::int64_t value) const override {
    return mpi::scan(ranks_, value, std::plus<std::int64_t>());
  }

  std::vector<std::size_t> all_to_all(const std::vector<std::size_t>& numbers) const override {
    std::vector<std::size_t> received;
    mpi::all_to_all(ranks_, numbers, received);
    return received;
  }

  void transpose(const void* from, std::span<const Range> sent, void* to, std::span<const Range> received,
                 int item_size) const override {
    const auto layout_of = [](std::span<const Range> parts) {
      std::array<std::vector<int>, 2> layout;
      for (const Range part : parts) {
        BLUECAP_ASSERT(part.last <= INT_MAX);
        layout[0].push_back(static_cast<int>(part.size()));
        layout[1].push_back(static_cast<int>(part.first));
      }
      return layout;
    };
    const auto [send_counts, send_starts] = layout_of(sent);
    const auto [receive_counts, receive_starts] = layout_of(received);
    MPI_Datatype item = MPI_DATATYPE_NULL;
    MPI_Type_contiguous(item_size, MPI_BYTE, &item);
    MPI_Type_commit(&item);
    MPI_Alltoallv(from, send_counts.data(), send_starts.data(), item, to, receive_counts.data(),
                  receive_starts.data(), item, ranks_);
    MPI_Type_free(&item);
  }

  void broadcast(Bytes& bytes, int root) const override {
    std::size_t length = bytes.size();
    mpi::broadcast(ranks_, length, root);
    bytes.resize(length);
    for (std::size_t first = 0; first < length; first += piece_bytes) {
      mpi::broadcast(ranks_, chars(&bytes[first]), static_cast<int>(std::min(piece_bytes, length - first)),
                     root);
    }
  }

  Bytes all_gather(std::span<const std::byte> bytes) const override {
    std::vector<std::size_t> sizes;
    mpi::all_gather(ranks_, bytes.size(), sizes);
    std::vector<int> counts;
    std::vector<int> starts;
    std::size_t whole = 0;
    for (const std::size_t length : sizes) {
      counts.push_back(static_cast<int>(length));
      starts.push_back(static_cast<int>(whole));
      whole += length;
    }
    Bytes all;
    if (whole <= piece_bytes) {
      all.resize(whole);
      MPI_Allgatherv(bytes.data(), counts[rank()], MPI_BYTE, all.data(), counts.data(), starts.data(),
                     MPI_BYTE, ranks_);
      return all;
    }
    for (int root = 0; root < size(); ++root) {
      Bytes part(bytes.begin(), bytes.end());
      broadcast(part, root);
      all.insert(all.end(), part.begin(), part.end());
    }
    return all;
  }

  // A message is a run of full pieces that ends with a shorter one, which may be empty.
  void neighbour_exchange(const Messages& outgoing, Messages& incoming) const override {
    // Nothing may be allocated once a message is under way, as Boost's requests would be: a failure would
    // free bytes that another rank is reading.
    std::size_t pieces = 0;
    for (const auto& [receiver, bytes] : outgoing) pieces += bytes.size() / piece_bytes + 1;
    std::vector<MPI_Request> requests(pieces);
    MPI_Request* request = requests.data();
    for (const auto& [receiver, bytes] : outgoing) {
      for (std::size_t first = 0; first <= bytes.size(); first += piece_bytes) {
        const auto count = static_cast<int>(std::min(piece_bytes, bytes.size() - first));
        MPI_Isend(bytes.data() + first, count, MPI_CHAR, receiver, message_tag, ranks_, request++);
      }
    }
    for (auto& [sender, bytes] : incoming) {
      for (std::size_t first = 0, count = piece_bytes; count == piece_bytes; first += count) {
        count = static_cast<std::size_t>(*ranks_.probe(sender, message_tag).count<char>());
        bytes.resize(first + count);
        ranks_.recv(sender, message_tag, chars(bytes.data()) + first, static_cast<int>(count));
      }
    }
    MPI_Waitall(static_cast<int>(pieces), requests.data(), MPI_STATUSES_IGNORE);
  }

  bool all_arrive(double patience) const override {
    MPI_Request request = MPI_REQUEST_NULL;
    MPI_Ibarrier(ranks_, &request);
    const Stopwatch waited;
    for (int all_here = 0; MPI_Test(&request, &all_here, MPI_STATUS_IGNORE), all_here == 0;) {
      if (waited.seconds() > patience) return false;
      if (waited.seconds() > 0.1) std::this_thread::sleep_for(std::chrono::milliseconds(1));
    }
    return true;
  }

  void send(int receiver, std::int64_t number) const override { ranks_.send(receiver, number_tag, number); }

  std::int64_t receive(int sender) const override {
    std::int64_t number = 0;
    ranks_.recv(sender, number_tag, number);
    return number;
  }

  std::optional<int> waiting_sender() const override {
    const auto waiting = ranks_.iprobe(mpi::any_source, number_tag);
    return waiting ? std::optional(waiting->source()) : std::nullopt;
  }

  std::unique_ptr<File> open(const char* path) const override { return open_mpi_file(ranks_, path); }

 private:
  mpi::communicator ranks_;
};

/// Works on a duplicate of the communicator.
std::shared_ptr<const Transport> mpi_transport(MPI_Comm communicator) {
  return std::make_shared<MpiTransport>(mpi::communicator(communicator, mpi::comm_duplicate));
}

}  // namespace

void require_mpi(std::string_view /*need*/) {}

Team start_mpi() {
  int provided = 0;
  MPI_Init_thread(nullptr, nullptr, MPI_THREAD_FUNNELED, &provided);
  return Team(mpi_transport(MPI_COMM_WORLD));
}

void end_mpi() {
  if (mpi_is_running()) MPI_Finalize();
}

bool mpi_is_running() {
  int started = 0;
  int ended = 0;
  MPI_Initialized(&started);
  MPI_Finalized(&ended);
  return started != 0 && ended == 0;
}

void abort_ranks(int status) {
  MPI_Abort(MPI_COMM_WORLD, status);
  std::_Exit(status);
}

Team team_of(const void* communicator) {
  return Team(mpi_transport(*static_cast<const MPI_Comm*>(communicator)));
}

}  // namespace bluecap
