#pragma once

#include <cstddef>
#include <cstdint>

#include "converters/input/load.hpp"
#include "converters/output/write.hpp"

namespace haul {

struct Copied {
  bool complete = false;  ///< Whether the output was made.
  std::size_t files = 0;
  std::uint64_t bytes = 0;  ///< In the clear.
  Findings findings;        ///< The input's own, and one for each file that cannot be read.
};

/// Copies each file of an unlocked bundle under its own name, strays and conflicted copies too, in
/// the clear or under the target's password. Damage stops it with nothing written, unless `salvage`
/// says to leave those files out.
Copied copy_bundle(const OpenInput& source, const Target& target, bool salvage, Progress& progress);

}  // namespace haul
