#pragma once

#include "core/redaction.hpp"

namespace haul::onepile {

const Redaction& redaction();

}  // namespace haul::onepile
