#pragma once

#include "core/format.hpp"

namespace haul::todoist {

const Format& format();

}  // namespace haul::todoist
