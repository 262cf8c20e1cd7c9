#pragma once

#include "core/format.hpp"
#include "formats/ofocus/container/graph.hpp"
#include "formats/ofocus/mapping/replayer.hpp"

namespace haul::ofocus {

/// Parses the graph's zips on all cores, and hands them to `replayer` in order. A damaged one is
/// reported, and replayed as far as it can be read.
void replay_zips(const Input& input, const Graph& graph, bool size_limits, Replayer& replayer,
                 Findings& findings, Progress& progress);

}  // namespace haul::ofocus
