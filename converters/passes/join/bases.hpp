#pragma once

#include <optional>
#include <vector>

#include "converters/passes/join/graph.hpp"

namespace haul {

/// A base of some copy, or a gap that an earlier join made of one.
struct Base {
  Holder* holder;
  std::size_t step, node;
  std::optional<Time> time;  ///< That of its latest record.
  std::size_t size;          ///< The number of its records.
  bool is_gap;
  bool is_new_gap = false;  ///< This join has given it parents.
  bool is_marked = false;   ///< A mark says what it follows,
  bool is_ordered = false;  ///< or its time does.

  Transaction& edits() const { return holder->steps[step]; }
  const Value& lineage(std::string_view part) const { return lineage::get(edits().extra, part); }
};

/// Gives every base its place in the graph, and sorts the graph.
std::vector<Base> link_bases(Graph& graph, Purpose purpose);

/// The node, and in a linear format all that replays before it.
std::vector<std::size_t> with_all_it_saw(const Graph& graph, std::size_t node);

}  // namespace haul
