#pragma once

#include <array>
#include <bluecap/convergence.hpp>
#include <bluecap/error.hpp>
#include <bluecap/execution.hpp>
#include <bluecap/image.hpp>
#include <bluecap/method.hpp>
#include <bluecap/points.hpp>
#include <concepts>
#include <cstdint>
#include <optional>
#include <string>
#include <tuple>
#include <utility>
#include <vector>

namespace bluecap {

struct StippleOptions {
  std::int64_t points = 0;
  Method method = Method::ccvt;  ///< Or kernel; or, for comparison, lloyd or random.
  double gamma = 1;              ///< The darkness is raised to this power.
  bool invert = false;           ///< The dots go where the picture is bright.
  double white = 0.95;           ///< Grey values from here up get no dots.
  int samples_per_site = 256;
  std::uint64_t seed = 0;
  std::optional<std::int64_t> max_iterations = {};
  double sharpen = 0;  ///< The amount of an unsharp mask at the dots' spacing.
  /// The dots' diameter, where the picture's longer side is `size`. If `points` is 0 it chooses the count.
  std::optional<double> pen = {};
  /// Or else their radius where the picture is palest, and where it is black.
  std::optional<std::array<double, 2>> radius = {};
  Order order = Order::none;
  bool line = false;  ///< They are for one stroke along their tour, whose width is twice the radius.
  Moves moves = Moves::cycles;
  Finish finish = Finish::automatic;
  double size = 1;  ///< The sheet's longer side, in the units of `pen`, `radius` and `min_distance`.
  StippleUnits units = StippleUnits::picture;
  /// Between the dots' centres. If `points` is 0 and there is no pen, it chooses the count.
  std::optional<double> min_distance = {};
  /// This is "cmyk", or two to eight pens' colours such as "#d62828,navy". The dots' classes then number the
  /// inks, and the default method stands for kernel.
  std::string inks = {};
};

struct Stipple {
  PointSet dots;      ///< In a box of the picture's shape, whose longer side is 1 or `size`; y points down.
  double radius = 0;  ///< In the same units. It gives the picture's overall tone.
  std::vector<double> radii = {};  ///< Of each dot, if they vary. Then `radius` is their mean.
  Convergence convergence = {};

  /// For `auto [dots, radius, radii] = stipple(...)`, which names these alone, whatever other fields there
  /// are.
  template <std::size_t I, class Self>
  requires std::same_as<std::remove_cvref_t<Self>, Stipple>
  friend auto&& get(Self&& self) {
    return std::get<I>(std::forward_as_tuple(std::forward<Self>(self).dots, std::forward<Self>(self).radius,
                                             std::forward<Self>(self).radii));
  }
};

/// Draws a picture in dots. Every rank gives the picture, and gets all the dots.
BLUECAP_API Stipple stipple(const Image& picture, const StippleOptions& options,
                            const Execution& execution = {});

}  // namespace bluecap

template <>
struct std::tuple_size<bluecap::Stipple> : std::integral_constant<std::size_t, 3> {};

template <std::size_t I>
struct std::tuple_element<I, bluecap::Stipple> {
  using type = std::remove_reference_t<decltype(get<I>(std::declval<bluecap::Stipple>()))>;
};
