#include "json.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "base/limits.hpp"
#include "io/input_file.hpp"
#include "io/text/decode.hpp"
#include "io/text/json_text.hpp"

namespace bluecap::gltf {
namespace {

bool is_ascii(char c) { return (c & 0x80) == 0; }

/// Exporters write names in any code page, which the parser would refuse. Of all the strings only URIs
/// matter, and those mean the same with their bytes percent-encoded.
std::string in_ascii(std::string_view text) {
  std::string ascii;
  ascii.reserve(text.size());
  for (const char c : text) {
    if (is_ascii(c)) {
      ascii += c;
    } else {
      ascii += fmt::format("%{:02X}", static_cast<unsigned char>(c));
    }
  }
  return ascii;
}

}  // namespace

Json parse_json(std::string_view text) {
  std::string recoded;
  if (text.substr(0, 4).find('\0') != std::string_view::npos)  // UTF-16 or UTF-32
    text = recoded = decode_text(std::string(text), "its JSON");
  while (text.starts_with("\xEF\xBB\xBF")) text.remove_prefix(3);
  text = text.substr(0, text.rfind('}') + 1);  // a chunk may be padded with anything
  if (!std::ranges::all_of(text, is_ascii)) text = recoded = in_ascii(text);
  if (json_nests_past(text, limits::nesting_levels))
    throw Refusal(fmt::format("its JSON is nested past the limit of {} levels", limits::nesting_levels));
  try {
    return Json::parse(text);
  } catch (const Json::exception& error) {
    throw Refusal(
        fmt::format("this is no glTF, or its JSON is damaged or truncated: {}", json_cause(error.what())));
  }
}

const Json& member(const Json& object, const char* key) {
  static const Json none;
  const auto found = object.find(key);
  return found != object.end() ? *found : none;
}

const Json::array_t& list(const Json& object, const char* key) {
  static const Json::array_t none;
  const Json& value = member(object, key);
  if (value.is_null()) return none;
  if (!value.is_array()) throw Refusal(fmt::format("'{}' must be an array", key));
  return value.get_ref<const Json::array_t&>();
}

std::size_t as_whole(const Json& value, std::string_view name) {
  if (value.is_null()) throw Refusal(fmt::format("'{}' is missing", name));
  const double number = value.is_number() ? value.get<double>() : -1;
  if (!(number >= 0 && number < 0x1p48 && number == std::floor(number))) {
    throw Refusal(
        fmt::format("'{}' is {}, but must be a whole number from 0 to 2^48", name, excerpt(value.dump())));
  }
  return static_cast<std::size_t>(number);
}

std::size_t whole(const Json& object, const char* key, std::optional<std::size_t> otherwise) {
  const Json& value = member(object, key);
  return value.is_null() && otherwise ? *otherwise : as_whole(value, key);
}

std::vector<double> numbers(const Json& object, const char* key, std::vector<double> otherwise) {
  const Json::array_t& items = list(object, key);
  if (items.empty()) return otherwise;
  if (!otherwise.empty() && items.size() != otherwise.size())
    throw Refusal(fmt::format("'{}' has {} numbers, but must have {}", key, items.size(), otherwise.size()));
  std::vector<double> values;
  for (const Json& item : items) {
    if (!item.is_number())
      throw Refusal(fmt::format("'{}' has {} where a number should be", key, excerpt(item.dump())));
    values.push_back(item.get<double>());
  }
  return values;
}

}  // namespace bluecap::gltf
