#pragma once

#include "core/encryption.hpp"

namespace haul::onepile {

const Encryption& encryption();

}  // namespace haul::onepile
