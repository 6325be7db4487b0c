#include "io/stream.hpp"

#include <optional>

namespace bluecap {

void write_in_turn(const Team& team, const Path& path, std::string_view header, std::int64_t count,
                   const std::function<void(Range, std::string&)>& encode, std::string_view footer) {
  constexpr std::int64_t block = 1 << 16;
  std::optional<OutputFile> file;
  std::exception_ptr failure;  // the leader hears the others out before it fails
  const auto write = [&](std::string_view bytes) {
    try {
      if (file && !failure) file->write(bytes);
    } catch (const std::exception&) {
      failure = std::current_exception();
    }
  };
  team.on_leader([&] { file.emplace(path); });
  write(header);

  const std::vector<std::int64_t> counts = team.concatenate(std::vector{count});
  for (std::int64_t first = 0; first < count; first += block) {
    std::string text;
    encode({first, std::min(first + block, count)}, text);
    if (team.leads()) {
      write(text);
    } else {
      Mail mail;
      append_all<char>(mail[0], text);
      Mail none;
      team.trade(mail, none);
    }
  }
  for (int rank = 1; team.leads() && rank < team.size(); ++rank) {
    for (std::int64_t first = 0; first < counts[rank]; first += block) {
      Mail mail{{rank, {}}};
      team.trade({}, mail);
      const std::vector<char> text = unpack<char>(mail);
      write({text.data(), text.size()});
    }
  }

  write(footer);
  team.together([&] {
    if (failure) std::rethrow_exception(failure);
    if (file) file->commit();
  });
}

}  // namespace bluecap
