#pragma once

#include "converters/passes/join/graph.hpp"

namespace haul {

/// Makes the best of each transaction that only damaged copies have. The graph must be sorted.
void read_across_damage(Graph& graph);

}  // namespace haul
