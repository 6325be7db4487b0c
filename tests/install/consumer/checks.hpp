// What the programs that were written against a release share.
#pragma once

#include <bluecap/error.hpp>
#include <bluecap/points.hpp>
#include <string>
#include <type_traits>

template <class Type, class Class, class... Members>
constexpr bool have_type(Members Class::*... /*members*/) {
  return (std::is_same_v<Type, Members> && ...);
}

inline void expect(bool holds, const char* what) {
  if (!holds) throw bluecap::Error(std::string("not so: ") + what);
}

inline bool same(const bluecap::PointSet& a, const bluecap::PointSet& b) {
  return a.space == b.space && a.coordinates == b.coordinates;
}

template <class Call>
bool is_refused(const Call& call) {
  try {
    call();
  } catch (const bluecap::InputError& error) {
    return *error.what() != '\0';
  }
  return false;
}
