#pragma once

#include <optional>
#include <string>

#include "formats/common/export.hpp"

namespace haul::ics {

/// A to-do's dates as RFC 5545 wants them: DTSTART and DUE both floating or both not, in that
/// order, and an RRULE only with a DTSTART.
struct Schedule {
  std::optional<Time> start;
  std::optional<Time> due;
  std::string rule;  ///< Empty if it does not repeat.
};

/// Reports what does not fit as lost.
Schedule schedule_of(const Record& record, Export& run);

}  // namespace haul::ics
