#pragma once

#include "core/format.hpp"

namespace haul {

/// The record without the parts of its remainders that an edit has outdated. Those of the format
/// named `fresh` are not looked at.
Record with_valid_remainders(Record record, std::string_view fresh = {});

/// Takes out of every version of every record the parts of its remainders that an edit has
/// outdated, such as the original HTML of a note that was erased in another app. `source` has just
/// read the database, so its own remainders are fresh.
void drop_outdated_remainders(Database& database, const Format& source);

}  // namespace haul
