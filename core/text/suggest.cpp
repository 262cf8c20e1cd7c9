#include "core/text/suggest.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>

#include "core/text/ascii.hpp"

namespace haul {
namespace {

/// Insertions, deletions, replacements and swaps of neighbours.
std::size_t edit_distance(std::string_view a, std::string_view b) {
  std::vector<std::size_t> older(b.size() + 1);
  std::vector<std::size_t> old(b.size() + 1);
  std::vector<std::size_t> row(b.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (std::size_t i = 1; i <= a.size(); ++i) {
    older.swap(old);
    old.swap(row);
    row[0] = i;
    for (std::size_t j = 1; j <= b.size(); ++j) {
      row[j] = std::min({old[j] + 1, row[j - 1] + 1, old[j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1)});
      if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1]) {
        row[j] = std::min(row[j], older[j - 2] + 1);
      }
    }
  }
  return row.back();
}

std::string_view without_dashes(std::string_view word) {
  return word.substr(std::min(word.find_first_not_of('-'), word.size()));
}

}  // namespace

std::string suggest(std::string_view word, const std::vector<std::string_view>& candidates,
                    std::string otherwise) {
  const std::string typed = to_lower(without_dashes(word));
  std::size_t least = typed.size() / 3 + 1;
  for (const std::string_view candidate : candidates) {
    const std::string_view name = without_dashes(candidate);
    const bool abbreviated = typed.size() >= 3 && name.find(typed) != std::string_view::npos;
    const std::size_t distance = abbreviated && name != typed ? 1 : edit_distance(typed, name);
    if (distance < least) {
      least = distance;
      otherwise = fmt::format("Did you mean {}?", candidate);
    }
  }
  return otherwise;
}

}  // namespace haul
