#pragma once

#include "core/redaction.hpp"

namespace haul::ofocus {

const Redaction& redaction();

}  // namespace haul::ofocus
