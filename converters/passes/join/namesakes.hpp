#pragma once

#include <vector>

#include "converters/passes/join/join.hpp"

namespace haul {

/// Where two copies use one id for records of different sorts, such as a task and a tag, gives the
/// one of the later kind a derived id, in its whole history and in all references to it.
void separate_namesakes(std::vector<Copy>& copies);

}  // namespace haul
