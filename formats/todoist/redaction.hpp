#pragma once

#include "core/redaction.hpp"

namespace haul::todoist {

const Redaction& redaction();

}  // namespace haul::todoist
