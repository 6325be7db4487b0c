#include "base/nearest_name.hpp"

#include <algorithm>
#include <numeric>
#include <vector>

namespace bluecap {
namespace {

/// Levenshtein's distance.
std::size_t edits(std::string_view from, std::string_view to) {
  std::vector<std::size_t> row(to.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (const char letter : from) {
    std::size_t diagonal = row[0]++;
    for (std::size_t j = 1; j < row.size(); ++j) {
      const std::size_t replaced = diagonal + (letter == to[j - 1] ? 0 : 1);
      diagonal = row[j];
      row[j] = std::min({replaced, row[j] + 1, row[j - 1] + 1});
    }
  }
  return row.back();
}

}  // namespace

const std::string& nearest_name(std::string_view word, std::span<const std::string> names) {
  return *std::ranges::min_element(names, {}, [&](const std::string& name) { return edits(word, name); });
}

}  // namespace bluecap
