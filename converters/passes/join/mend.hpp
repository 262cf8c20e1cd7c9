#pragma once

#include "converters/passes/join/resolve.hpp"

namespace haul {

/// The records that the resolved disputes lead to, without any fault that no view had: of two moves
/// that make a cycle the later is overruled, and what a surviving record needs comes back. Each is
/// noted as a conflict of its dispute.
std::vector<Record> mend(const Graph& graph, const std::vector<View>& views, Disputes& disputes);

}  // namespace haul
