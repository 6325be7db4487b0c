#pragma once

#include <cstdint>

/// The largest requests that are accepted. docs/limits.md states them for users.
namespace bluecap::limits {

inline constexpr std::int64_t points = 2'000'000'000;  ///< In one set.
inline constexpr std::int64_t sets = 1'000'000;
inline constexpr std::int64_t least_samples_per_site = 1;
inline constexpr std::int64_t samples_per_site = 1 << 16;
inline constexpr std::int64_t image_side = 1 << 16;
inline constexpr std::int64_t image_pixels = 1 << 30;
inline constexpr std::int64_t frequency_range = 1 << 16;
inline constexpr std::int64_t sweep_runs = 100'000;
inline constexpr std::int64_t threads = 1024;

}  // namespace bluecap::limits
