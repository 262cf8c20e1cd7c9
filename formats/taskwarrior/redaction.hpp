#pragma once

#include "core/redaction.hpp"

namespace haul::taskwarrior {

const Redaction& redaction();

}  // namespace haul::taskwarrior
