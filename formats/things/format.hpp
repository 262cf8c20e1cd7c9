#pragma once

#include "core/format.hpp"

namespace haul::things {

const Format& format();

}  // namespace haul::things
