#pragma once

#include <functional>
#include <span>
#include <string>
#include <string_view>

/// A message may advise a setting, which the program spells `--only spatial` and Python `only="spatial"`. The
/// layers below those faces mark the setting, and the face that shows the message spells it.
namespace bluecap {

/// Marks a setting, and perhaps a value for it. `name` has underscores, as in "samples_per_site".
std::string setting(std::string_view name, std::string_view value = {});

/// Takes a setting's name and its value, which may be empty.
using Spelling = std::function<std::string(std::string name, std::string_view value)>;

/// The message with each marked setting spelled.
std::string spell_settings(std::string_view message, const Spelling& spelling);

/// The name that the fewest edits make of `word`. There must be one.
const std::string& nearest_name(std::string_view word, std::span<const std::string> names);

}  // namespace bluecap
