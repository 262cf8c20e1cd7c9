#pragma once

#include "core/format.hpp"

namespace haul::taskwarrior {

const Format& format();

}  // namespace haul::taskwarrior
