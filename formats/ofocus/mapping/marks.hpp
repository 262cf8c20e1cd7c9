#pragma once

#include "formats/ofocus/mapping/mapper.hpp"

// A remainder may hold a copy of what a person wrote, such as a note's original XML. Once that
// field is edited in another format the copy must go, or erased text would travel on unseen.

namespace haul::ofocus {

/// The marks for the fields that `remainder` holds content of; null for most records. Those of the
/// record's `previous` version, if any, are used again where they still hold.
Value marks_for(const Record& record, Type type, const Value& remainder, const Record& previous);

/// See Format::valid_remainder.
Value valid_remainder(const Record& record);

}  // namespace haul::ofocus
