#pragma once

#include "core/format.hpp"

namespace haul::ics {

/// To-dos in one iCalendar file.
const Format& format();
/// The same in a folder for each list, with a file for each to-do.
const Format& vdir_format();

}  // namespace haul::ics
