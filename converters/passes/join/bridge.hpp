#pragma once

#include "converters/passes/join/graph.hpp"

namespace haul {

/// Gives every base its place in the graph, and sorts the graph. Adds to the report the records
/// that vanished in a gap and are kept, and for a sync the values that a guessed gap replaces.
void bridge(Graph& graph, Purpose purpose, JoinReport& report);

}  // namespace haul
