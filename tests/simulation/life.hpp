#pragma once

#include <cstdint>
#include <string>

namespace haul::simulation {

/// Lives the life of two or three copies: random edits, deletes, moves, compactions, restores and
/// syncs, under clocks that disagree, with some syncs cut short. It checks that
///
///   - each side is sound after each file that a sync writes;
///   - a whole sync leaves both sides the same, and a second one adds nothing;
///   - in the end all copies are the same;
///   - every edit is in the result, was replaced by someone who could see it, or was reported.
///
/// Gives nothing if all is well, and else the fault with all that led to it.
std::string live(std::uint32_t seed);

}  // namespace haul::simulation
