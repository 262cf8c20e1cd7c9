#pragma once

#include <string>
#include <string_view>

#include "core/value/time_zone.hpp"

namespace haul::ics {

/// The zone's TZID.
std::string_view id_of(const TimeZone& zone);

/// A VTIMEZONE that gives the zone's own offsets from the start of `first_year` on.
std::string zone_definition(const TimeZone& zone, int first_year);

}  // namespace haul::ics
