#include "core/spelling.hpp"

#include <algorithm>
#include <numeric>
#include <utility>
#include <vector>

namespace lightkiln {
namespace {

/// Levenshtein's distance, one row of its table at a time.
std::size_t edit_distance(std::string_view from, std::string_view to) {
  std::vector<std::size_t> row(to.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (const char letter : from) {
    std::size_t diagonal = row[0]++;
    for (std::size_t j = 1; j < row.size(); ++j) {
      const std::size_t best = std::min({row[j] + 1, row[j - 1] + 1, diagonal + (letter == to[j - 1] ? 0 : 1)});
      diagonal = std::exchange(row[j], best);
    }
  }
  return row.back();
}

}  // namespace

std::string_view nearest_spelling(std::string_view word, std::span<const std::string_view> candidates) {
  // A word that is cut short is many edits from the one that was meant.
  for (const std::string_view candidate : candidates) {
    if (word.size() > 3 && candidate.starts_with(word)) return candidate;
  }
  const auto nearest =
      std::ranges::min_element(candidates, {}, [&](std::string_view other) { return edit_distance(word, other); });
  return nearest == candidates.end() ? std::string_view() : *nearest;
}

}  // namespace lightkiln
