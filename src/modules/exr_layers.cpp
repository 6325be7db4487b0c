#include "exr_layers.hpp"

#include <ImfChannelList.h>
#include <ImfPartType.h>
#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "base/one_of.hpp"
#include "base/setting.hpp"
#include "io/input_file.hpp"
#include "io/text/fields.hpp"

namespace bluecap {
namespace {

std::string last_word(const std::string& name) { return lower_case(name.substr(name.rfind('.') + 1)); }

std::string joined(const std::string& outer, const std::string& inner) {
  if (outer.empty() || inner.starts_with(outer)) return inner;
  return inner.empty() ? outer : outer + "." + inner;
}

/// Each group of colours, and then each single channel.
void add_layers(const Imf::Header& header, int part, std::vector<ExrLayer>& layers,
                std::vector<ExrLayer>& channels) {
  const std::string part_name = header.hasName() ? header.name() : "";
  std::map<std::string, std::map<char, std::string>> groups;
  for (auto channel = header.channels().begin(); channel != header.channels().end(); ++channel) {
    const std::string name = channel.name();
    channels.push_back({part, joined(part_name, name), {name}, {}});
    if (const std::string role = last_word(name);
        is_one_of(role, {"r", "g", "b", "a", "y", "x", "red", "green", "blue", "alpha"}))
      groups[name.substr(0, name.size() - std::min(role.size() + 1, name.size()))][role[0]] = name;
  }
  for (auto& [name, roles] : groups) {
    ExrLayer layer{part, joined(part_name, name), {}, roles['a']};
    if (roles.contains('r') || roles.contains('g') || roles.contains('b')) {
      for (const char role : {'r', 'g', 'b'})
        layer.colours.push_back(roles.contains(role) ? roles[role] : fmt::format("missing {}", role));
    } else if (roles.contains('y') && !roles.contains('x')) {  // with an x it is a vector's
      layer.colours = {roles['y']};
    }
    if (!layer.colours.empty()) layers.push_back(layer);
  }
}

/// Lower is likelier to be the picture.
int rank_of(const ExrLayer& layer) {
  const std::string word = last_word(layer.name);
  if (layer.name.empty()) return 0;
  if (layer.name.starts_with("Composite.") && word == "combined") return 1;
  if (is_one_of(word, {"combined", "beauty", "rgba", "rgb", "color", "colour", "image", "main", "final", "c",
                       "ci"}))
    return 2;
  const bool plain = layer.colours.front().find('.') == std::string::npos;
  return plain && layer.part == 0 ? 3 : 4;
}

std::string list_of(std::span<const ExrLayer> layers) {
  std::vector<std::string> names;
  for (const ExrLayer& layer : layers.first(std::min<std::size_t>(layers.size(), 24)))
    names.push_back(layer.name.empty() ? "rgba" : excerpt(layer.name));
  return fmt::format("{}", fmt::join(names, ", "));
}

ExrLayer named_layer(const std::vector<ExrLayer>& layers, const std::vector<ExrLayer>& channels,
                     const Canvas& canvas) {
  const std::string wanted = lower_case(canvas.layer());
  for (const bool whole_name : {true, false}) {
    for (const auto* some : {&layers, &channels}) {
      std::vector<ExrLayer> found;
      std::ranges::copy_if(*some, std::back_inserter(found), [&](const ExrLayer& layer) {
        const std::string name = layer.name.empty() ? "rgba" : lower_case(layer.name);
        return whole_name ? name == wanted : name.ends_with("." + wanted);
      });
      if (found.size() == 1) return found.front();
      if (!found.empty())
        throw canvas.error(fmt::format("'{}' may mean any of {}", excerpt(canvas.layer()), list_of(found)));
    }
  }
  throw canvas.error(fmt::format("it has no layer '{}'. Its layers are {}; its channels are {}",
                                 excerpt(canvas.layer()), list_of(layers), list_of(channels)));
}

}  // namespace

ExrLayer choose_layer(std::span<const Imf::Header> parts, Canvas& canvas) {
  std::vector<ExrLayer> layers;
  std::vector<ExrLayer> channels;
  for (int part = 0; part < std::ssize(parts); ++part) {
    if (!parts[part].hasType() || !Imf::isDeepData(parts[part].type()))
      add_layers(parts[part], part, layers, channels);
  }
  if (channels.empty()) throw canvas.error("it has only deep data; flatten it first");
  if (!canvas.layer().empty()) return named_layer(layers, channels, canvas);
  if (layers.empty() && channels.size() == 1) return channels.front();
  if (layers.empty())
    throw canvas.error(fmt::format("it has neither the channels R, G and B nor Y. With {}, choose one of {}",
                                   setting("layer"), list_of(channels)));
  ExrLayer best = std::ranges::min(layers, {}, rank_of);
  const auto equals = std::ranges::count(layers, rank_of(best), rank_of);
  if (equals > 1 || (layers.size() > 1 && rank_of(best) > 2))
    canvas.warn(fmt::format("the layer {} is used. With {}, choose any of {}", list_of({&best, 1}),
                            setting("layer"), list_of(layers)));
  return best;
}

}  // namespace bluecap
