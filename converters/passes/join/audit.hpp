#pragma once

#include <vector>

#include "converters/passes/join/graph.hpp"

namespace haul {

/// The last check of a sync that would lead both sides to `records`. Adds to the report what the
/// two histories do not account for: a conflict for each value that a side would lose, and as
/// revived each record that a side may have deleted.
void audit(const Holder& a, const Holder& b, const std::vector<Record>& records,
           JoinReport& report);

}  // namespace haul
