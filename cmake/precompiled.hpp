// The headers that most files include. Each file should still include what it uses.
#pragma once

// In a debug build fmt turns optimisation on for itself. After a precompiled header GCC goes on believing
// that, and then cannot compile the vector code.
#ifdef __OPTIMIZE__
#include <fmt/format.h>
#endif

#include <algorithm>
#include <array>
#include <atomic>
#include <bit>
#include <charconv>
#include <chrono>
#include <cmath>
#include <complex>
#include <cstdint>
#include <cstring>
#include <filesystem>
#include <functional>
#include <limits>
#include <map>
#include <memory>
#include <numbers>
#include <numeric>
#include <optional>
#include <span>
#include <stdexcept>
#include <string>
#include <string_view>
#include <unordered_map>
#include <utility>
#include <variant>
#include <vector>
