#pragma once

#include <vector>

#include "converters/passes/join/graph.hpp"

namespace haul {

/// What one copy, or one branch of it, knows and holds.
struct View {
  NodeSet seen;
  std::vector<Record> records;  ///< Sorted.
  std::size_t input = 0;
  bool is_companion = false;
};

/// All that a copy has or that its bases cover.
NodeSet seen_by(const Graph& graph, const Holder& holder);

/// The views that have anything to add: none has seen only a part of what another has.
std::vector<View> views_of(const Graph& graph, Purpose purpose);

}  // namespace haul
