#include "tasks/checkpoint/checksummed.hpp"

#include <fmt/format.h>

#include <bluecap/error.hpp>

namespace bluecap {
namespace {

/// Modulo 2⁶⁴, in halves that cannot overflow.
std::int64_t total_checksum(const Team& team, std::uint64_t own) {
  std::array halves{static_cast<std::int64_t>(own & UINT32_MAX), static_cast<std::int64_t>(own >> 32)};
  team.sum(halves);
  return static_cast<std::int64_t>(halves[0] + (static_cast<std::uint64_t>(halves[1]) << 32));
}

}  // namespace

void ChecksummedWriter::store_checksums() {
  for (const auto& [name, sum] : sums_)
    file_.set_attributes(name, {{"checksum", total_checksum(file_.team(), sum)}});
}

void ChecksummedReader::verify() const {
  for (const auto& entry : sums_) {
    const Value found = total_checksum(team_, entry.second);
    team_.on_root([&] {
      if (lookup(file_.attributes(entry.first), "checksum") == found) return;
      throw InputError(fmt::format("{}: the file is damaged: {} does not match its checksum", path_.string(),
                                   entry.first));
    });
  }
}

}  // namespace bluecap
