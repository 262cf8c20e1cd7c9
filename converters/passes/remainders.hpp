#pragma once

#include "core/format.hpp"

namespace haul {

/// Takes out of every version of every record the parts of its remainders that an edit has
/// outdated, such as the original HTML of a note that was erased in another app. `source` has just
/// read the database, so its own remainders are fresh.
void drop_outdated_remainders(Database& database, const Format& source);

}  // namespace haul
