#pragma once

#include <algorithm>
#include <cstdint>
#include <functional>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "base/record.hpp"

namespace bluecap {

/// One setting of a task, bound to a field of its request. The same list gives the command-line
/// options, the keys of a job file and the attributes of a result.
struct Parameter {
  enum class Kind {
    value,
    flag,
    input_file,  ///< A path, unless `keywords` has it.
    procedure,   ///< A value that does not change the result.
  };

  std::string name;         ///< The long option without its dashes, such as "samples-per-site".
  std::string placeholder;  ///< Stands for the value in the help, such as "K" or "torus|box".
  std::string help;
  Kind kind = Kind::value;
  /// Throws an InputError that says what is allowed; the caller adds the name and the place.
  std::function<void(std::string_view)> set;
  std::function<Value()> get;
  std::span<const std::string_view> keywords = {};
  /// The value may have an item for each class, with commas between them. A job may give those as a list.
  bool is_list = false;

  bool names_file(std::string_view text) const {
    return kind == Kind::input_file && !text.empty() && std::ranges::find(keywords, text) == keywords.end();
  }
};

using Parameters = std::vector<Parameter>;

inline Parameters operator+(Parameters some, const Parameters& more) {
  some.insert(some.end(), more.begin(), more.end());
  return some;
}

/// The current values, under the parameters' names; but where `choices` has a value for one, that.
Record values_of(const Parameters& parameters, const Record& choices = {});

/// Of such values, those that decide a result: an input file stands as a digest of its content, and what only
/// says how to get there is left out.
Record identity_of(const Parameters& parameters, const Record& choices,
                   const std::function<std::string(const std::string&)>& digest_of);

/// A message, with the settings that it marks spelled as options.
std::string with_options_spelled(std::string_view message);

std::int64_t parse_integer(std::string_view text, std::int64_t least, std::int64_t most);
double parse_real(std::string_view text, double least, double most);
std::size_t parse_choice(std::string_view text, std::span<const std::string_view> names);
std::string join_choices(std::span<const std::string_view> names);

namespace detail {

/// Reads a field, which may be a std::optional, through `convert`.
template <class Field, class Convert>
std::function<Value()> getter(const Field& field, Convert convert) {
  return [&field, convert]() -> Value {
    if constexpr (requires { field.has_value(); }) {
      return field ? Value(convert(*field)) : Value();
    } else {
      return convert(field);
    }
  };
}

template <class Field>
struct Plain {
  using Type = Field;
};
template <class Field>
struct Plain<std::optional<Field>> {
  using Type = Field;
};

}  // namespace detail

// In the next three, the field may be a std::optional.

template <class Field>
Parameter integer_parameter(std::string name, std::string placeholder, std::string help, Field& field,
                            std::int64_t least, std::int64_t most) {
  return {std::move(name),
          std::move(placeholder),
          std::move(help),
          Parameter::Kind::value,
          [&field, least, most](std::string_view text) {
            field = static_cast<typename detail::Plain<Field>::Type>(parse_integer(text, least, most));
          },
          detail::getter(field, [](auto value) { return static_cast<std::int64_t>(value); })};
}

template <class Field>
Parameter real_parameter(std::string name, std::string placeholder, std::string help, Field& field,
                         double least, double most) {
  return {std::move(name),
          std::move(placeholder),
          std::move(help),
          Parameter::Kind::value,
          [&field, least, most](std::string_view text) { field = parse_real(text, least, most); },
          detail::getter(field, [](double value) { return value; })};
}

/// `names` are those of the enumerators, in order, and must outlive the parameter.
template <class Field>
Parameter choice_parameter(std::string name, std::string help, Field& field,
                           std::span<const std::string_view> names) {
  return {std::move(name),
          join_choices(names),
          std::move(help),
          Parameter::Kind::value,
          [&field, names](std::string_view text) {
            field = static_cast<typename detail::Plain<Field>::Type>(parse_choice(text, names));
          },
          detail::getter(
              field, [names](auto value) { return std::string(names[static_cast<std::size_t>(value)]); })};
}

/// For an optional field whose usual value is still to be shown, in the help and in Python's signatures.
Parameter shown_as(Value usual, Parameter parameter);

Parameter flag_parameter(std::string name, std::string help, bool& field);
/// An empty field is one that is not set.
Parameter text_parameter(std::string name, std::string placeholder, std::string help, std::string& field);
/// A job file gives such a path relative to itself, and redoes a run when the file changes.
Parameter file_parameter(std::string name, std::string help, std::string& field);

}  // namespace bluecap
