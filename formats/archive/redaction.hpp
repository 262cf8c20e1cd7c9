#pragma once

#include "core/redaction.hpp"

namespace haul::archive {

const Redaction& redaction();

}  // namespace haul::archive
