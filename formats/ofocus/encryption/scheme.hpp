#pragma once

#include "core/encryption.hpp"

namespace haul::ofocus {

const Encryption& encryption();

}  // namespace haul::ofocus
