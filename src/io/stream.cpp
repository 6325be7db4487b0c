#include "io/stream.hpp"

#include <optional>

namespace bluecap {
namespace {

void send_to_root(const Team& team, const FileSection& section,
                  const std::function<void(std::string_view)>& write) {
  constexpr std::int64_t block = 1 << 16;
  const std::vector<std::int64_t> counts = team.all_gather(std::vector{section.count});
  for (std::int64_t first = 0; first < section.count; first += block) {
    std::string text;
    section.encode({first, std::min(first + block, section.count)}, text);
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
}

}  // namespace

void write_in_turn(const Team& team, const Path& path, const std::vector<FileSection>& sections) {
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
  for (const FileSection& section : sections) {
    write(section.header);
    send_to_root(team, section, write);
    write(section.footer);
  }
  team.together([&] {
    if (failure) std::rethrow_exception(failure);
    if (file) file->commit();
  });
}

}  // namespace bluecap
