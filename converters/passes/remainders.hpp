#pragma once

#include "core/format.hpp"

namespace haul {

/// The record without the parts of its remainders that an edit has outdated. Those of the format
/// named `fresh` are not looked at.
Record with_valid_remainders(Record record, std::string_view fresh = {});

/// For a database that `source` has just read, whose own remainders are therefore fresh. Makes the
/// last versions whole, and takes out of every version the parts of its remainders that an edit has
/// outdated, such as the original HTML of a note that was erased in another app.
void tidy_remainders(Database& database, const Format& source);

}  // namespace haul
