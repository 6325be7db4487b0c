#include "io/stream.hpp"

#include <optional>

namespace bluecap {

void write_in_turn(const Team& team, const Path& path, std::string_view header, std::int64_t count,
                   const std::function<void(Range, std::string&)>& encode, std::string_view footer) {
  constexpr std::int64_t block = 1 << 16;
  std::optional<OutputFile> file;
  std::exception_ptr failure;  // the root hears the others out before it fails
  const auto write = [&](std::string_view bytes) {
    try {
      if (file && !failure) file->write(bytes);
    } catch (const std::exception&) {
      failure = std::current_exception();
    }
  };
  team.on_root([&] { file.emplace(path); });
  write(header);

  const std::vector<std::int64_t> counts = team.all_gather(std::vector{count});
  for (std::int64_t first = 0; first < count; first += block) {
    std::string text;
    encode({first, std::min(first + block, count)}, text);
    if (team.is_root()) {
      write(text);
    } else {
      Messages messages;
      append_all<char>(messages[0], text);
      Messages none;
      team.neighbour_exchange(messages, none);
    }
  }
  for (int rank = 1; team.is_root() && rank < team.size(); ++rank) {
    for (std::int64_t first = 0; first < counts[rank]; first += block) {
      Messages messages{{rank, {}}};
      team.neighbour_exchange({}, messages);
      const std::vector<char> text = unpack<char>(messages);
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
