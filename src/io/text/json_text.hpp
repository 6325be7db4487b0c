#pragma once

#include <string_view>

namespace bluecap {

/// So that a text can be refused before a parser builds anything.
inline bool json_nests_past(std::string_view text, int levels) {
  int depth = 0;
  for (std::size_t i = 0; i < text.size() && depth >= 0 && depth <= levels; ++i) {
    if (text[i] == '"') {
      for (++i; i < text.size() && text[i] != '"'; ++i) i += text[i] == '\\' ? 1 : 0;
    } else if (text[i] == '[' || text[i] == '{') {
      ++depth;
    } else if (text[i] == ']' || text[i] == '}') {
      --depth;
    }
  }
  return depth > levels;
}

/// The part of a message of nlohmann-json that is for the user.
inline std::string_view json_cause(std::string_view message) {
  return message.substr(0, message.find("; last read")).substr(message.find(' ') + 1, 200);
}

}  // namespace bluecap
