#pragma once

#include <vector>

#include "converters/sync.hpp"

// The reasons for which a sync does not write. Each `check` throws a Failure.

namespace haul {

/// Both are paths, and neither lies in the other.
void check_on_disk(const std::vector<Origin>& origins);
/// Each is a database itself, of a format that can grow.
void check_writable(const std::vector<OpenInput>& sides);
void check_not_lasting(const std::vector<OpenInput>& sides, const std::vector<Copy>& copies);
void check_not_in_use(const std::vector<OpenInput>& sides);
Failure unrelated(const std::vector<OpenInput>& sides);

/// A `would-lose-data` for each thing that is more likely an accident than meant. `found` is what
/// the readers said.
Findings risks_for(const Synced::Side& side, const Database& before, const Database& after,
                   const Findings& found);

/// A `written-in-clear` for a plain side that receives from an encrypted one.
Findings exposures_in(const std::vector<Synced::Side>& sides);

}  // namespace haul
