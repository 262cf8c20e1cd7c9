#pragma once

#include <cstdint>
#include <string>

namespace haul::simulation {

/// From this seed on, lives are longer, and have more bundles and fewer edits between mishaps.
inline constexpr std::uint32_t kFirstRoughLife = 1'000'000'000;

/// The conflicts that whole syncs have reported.
struct Alarms {
  std::size_t all = 0;
  std::size_t needless = 0;  ///< Over a title or an estimate that nobody would have missed.
};

struct Fate {
  std::string fault;  ///< Nothing if all is well, and else the fault with all that led to it.
  /// Use is ordinary for as long as there are two copies, no restore and no sync cut short, and the
  /// only compactions between two syncs are of one copy that has a mark.
  Alarms in_ordinary_use, otherwise;
};

/// Lives the life of two or three copies: random edits, deletes, moves, compactions, restores and
/// syncs, under clocks that disagree, with some syncs cut short. It checks that
///
///   - each side is sound after each file that a sync writes;
///   - a whole sync leaves both sides the same, and a second one adds nothing;
///   - in the end all copies are the same;
///   - every edit is in the result, was replaced by someone who could see it, or was reported;
///   - no deleted record is back without a report, but after a restore or a guess.
Fate live(std::uint32_t seed);

}  // namespace haul::simulation
