#pragma once

#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace bluecap {

/// A transfer curve: how the values that a file stores, from 0 to 1, stand for light, of which 1 is white.
struct Transfer {
  std::string name;  ///< For messages.
  std::function<float(float)> to_light;
  bool hdr = false;  ///< It goes past white.

  static Transfer srgb();
  static Transfer power(float gamma);
  /// Between the entries, which are evenly spaced and at least two, it is linear.
  static Transfer table(std::string name, std::vector<float> light);
  /// By its number in ITU-T H.273, as HEIC, AVIF and PNG state it. None for a number that is not known here.
  static std::optional<Transfer> of_code(int code);
  /// The curve of green or of grey. None if the profile has no such curve, or is damaged.
  static std::optional<Transfer> of_icc_profile(std::string_view profile);

  /// Whether stored values look about as they would in sRGB.
  bool is_like_srgb() const;
};

}  // namespace bluecap
