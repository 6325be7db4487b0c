#pragma once

#include <cstdint>
#include <map>
#include <memory>
#include <optional>
#include <span>

#include "base/bytes.hpp"
#include "base/partition.hpp"

namespace bluecap {

/// Messages by the rank that they go to, or came from.
using Messages = std::map<int, Bytes>;

/// How the ranks of a Team reach each other. A team of one has none, so a build without MPI needs none.
/// Operations are collective unless they say otherwise, and take messages of any size.
class Transport {
 public:
  /// A file that all the ranks have open. An operation throws an Error on the ranks where it fails. The
  /// destructor leaves it open, so that a rank that has failed alone does not wait for the others.
  class File {
   public:
    virtual ~File() = default;
    /// Not collective.
    virtual void write(std::int64_t offset, std::span<const std::byte> bytes) = 0;
    /// Every node syncs its own part.
    virtual void close() = 0;
    /// Closes a file that is of no more use, and never throws. A rank that comes here alone leaves it open,
    /// and goes on to report its error.
    virtual void discard() noexcept = 0;
  };

  virtual ~Transport() = default;

  virtual int rank() const = 0;
  virtual int size() const = 0;
  /// The ranks that give the same colour.
  virtual std::shared_ptr<const Transport> split(int colour) const = 0;
  /// The ranks that share this rank's memory.
  virtual std::shared_ptr<const Transport> node() const = 0;

  virtual void sum(std::span<double> values) const = 0;
  virtual void sum(std::span<std::int64_t> values) const = 0;
  virtual void min(std::span<std::int64_t> values) const = 0;
  virtual double max(double value) const = 0;
  virtual std::int64_t inclusive_scan(std::int64_t value) const = 0;
  virtual void broadcast(Bytes& bytes, int root) const = 0;
  virtual Bytes all_gather(std::span<const std::byte> bytes) const = 0;
  /// Takes a number for each rank, and returns the number from each.
  virtual std::vector<std::size_t> all_to_all(const std::vector<std::size_t>& numbers) const = 0;
  /// As Team::transpose, for items of `item_size` bytes.
  virtual void transpose(const void* from, std::span<const Range> sent, void* to,
                         std::span<const Range> received, int item_size) const = 0;
  /// As Team::neighbour_exchange.
  virtual void neighbour_exchange(const Messages& outgoing, Messages& incoming) const = 0;
  /// As in rendezvous.hpp.
  virtual bool all_arrive(double patience) const = 0;

  /// These three are not collective, and their messages never meet those of `neighbour_exchange`.
  virtual void send(int receiver, std::int64_t number) const = 0;
  virtual std::int64_t receive(int sender) const = 0;
  /// A rank whose number waits to be received, if there is one.
  virtual std::optional<int> waiting_sender() const = 0;

  /// Opens an existing file for writing.
  virtual std::unique_ptr<File> open(const char* path) const = 0;
};

}  // namespace bluecap
