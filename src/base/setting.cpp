#include "base/setting.hpp"

#include <fmt/format.h>

namespace bluecap {
namespace {

// Brackets that a user's own text is most unlikely to hold.
constexpr std::string_view opening = "⦃";
constexpr std::string_view closing = "⦄";

}  // namespace

std::string setting(std::string_view name, std::string_view value) {
  return fmt::format("{}{}{}{}{}", opening, name, value.empty() ? "" : "=", value, closing);
}

std::string spell_settings(std::string_view message, const Spelling& spelling) {
  std::string spelled;
  for (;;) {
    const std::size_t start = message.find(opening);
    const std::size_t end = message.find(closing, start);
    if (end == std::string_view::npos) return spelled.append(message);
    const std::string_view marked = message.substr(0, end).substr(start + opening.size());
    const std::size_t equals = marked.find('=');
    spelled += message.substr(0, start);
    spelled += spelling(std::string(marked.substr(0, equals)),
                        equals == std::string_view::npos ? "" : marked.substr(equals + 1));
    message.remove_prefix(end + closing.size());
  }
}

}  // namespace bluecap
