#pragma once

#include <optional>
#include <vector>

#include "converters/passes/join/views.hpp"

namespace haul {

/// One transaction's edit of a record.
struct Touch {
  std::size_t node;
  const Change* edit;
};

/// A record on which the views disagree.
struct Dispute {
  std::vector<Record> versions;  ///< One for each view; no record where it has none.
  std::vector<Touch> touches;    ///< In replay order.

  // How it was resolved:
  Record record;  ///< The merged version, also if it is deleted.
  bool exists = false;
  bool is_superseded = false;
  std::vector<Conflict> conflicts;
};

using Disputes = IdTable<Dispute>;

/// Finds and resolves every dispute, each record by itself.
Disputes resolve(const Graph& graph, const std::vector<View>& views);

/// When somebody made the edit. A delete in a gap has no time, and an undated edit by hand is the
/// latest of all that were known when it was first joined.
std::optional<Time> time_of(const Graph& graph, const Touch& touch);

}  // namespace haul
