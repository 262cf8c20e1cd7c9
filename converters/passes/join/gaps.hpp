#pragma once

#include "converters/passes/join/bases.hpp"

namespace haul {

/// Turns each base that now has parents into a gap, and notes where a base departs from the state
/// that it stands for. Adds to the report the records that vanished in a gap and are kept.
void fill_gaps(Graph& graph, const std::vector<Base>& bases, Purpose purpose, JoinReport& report);

}  // namespace haul
