#pragma once

#include <vector>

#include "core/model/record.hpp"

namespace haul {

/// Has the processor fetch all of the records' values, which lie all over the memory. Asked for
/// together they arrive sooner than one by one. For a few dozen records at a time.
void prefetch(const std::vector<const Record*>& records);

}  // namespace haul
