#pragma once

#include <nlohmann/json.hpp>
#include <optional>
#include <stdexcept>
#include <string_view>

namespace bluecap::gltf {

using Json = nlohmann::json;

/// Why a file is refused. The module's entry adds the file's name.
struct Refusal : std::runtime_error {
  using std::runtime_error::runtime_error;
};

/// Refuses nesting past the limit before it builds anything.
Json parse_json(std::string_view text);

/// Null if there is none.
const Json& member(const Json& object, const char* key);

inline const Json& extension(const Json& object, const char* name) {
  return member(member(object, "extensions"), name);
}

/// An array, which is empty if there is none.
const Json::array_t& list(const Json& object, const char* key);

/// An index, a count or an offset. `name` is for the message.
std::size_t as_whole(const Json& value, std::string_view name);
std::size_t whole(const Json& object, const char* key, std::optional<std::size_t> otherwise = {});

/// An array of as many numbers as `otherwise` has, or of any length if that is empty.
std::vector<double> numbers(const Json& object, const char* key, std::vector<double> otherwise = {});

}  // namespace bluecap::gltf
