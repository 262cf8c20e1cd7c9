#pragma once

#include "core/redaction.hpp"

namespace haul::things {

const Redaction& redaction();

}  // namespace haul::things
