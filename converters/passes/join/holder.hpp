#pragma once

#include <cstdint>
#include <vector>

#include "converters/passes/join/join.hpp"
#include "converters/passes/join/node_set.hpp"
#include "core/model/lineage.hpp"

// One copy in a join, and the sorts of transaction that its history can have.

namespace haul {

inline bool has_lineage(const Transaction& transaction, std::string_view part) {
  return !lineage::get(transaction.extra, part).is_null();
}

/// Whether it is a whole state, rather than edits to one.
bool is_base(const Transaction& transaction);

/// Whether it is a base or a gap, and so nobody's own transaction.
bool is_snapshot(const Transaction& transaction);

/// Whether an app wrote it that folds its history into a base at times.
bool may_be_compacted(const Transaction& transaction);

/// Whether a join ended with it in this very copy, so that the state after it is settled.
bool is_own_settlement(const Transaction& transaction);

/// Its parents in the copy where it was made.
std::vector<Text> true_parents(const Transaction& transaction);

/// Gives a step of a history another id, also where later steps name it.
void rename_step(std::vector<Transaction>& steps, std::size_t step, const Text& id);

/// One copy, as a part of the graph.
struct Holder {
  const Copy& copy;
  std::size_t input;                 ///< Its place among the inputs.
  std::vector<Transaction> steps;    ///< Its history, as edits.
  std::vector<std::size_t> nodes;    ///< For each step.
  std::vector<Text> identities;      ///< For each step, that of the database which it belongs to.
  std::vector<std::uint64_t> pasts;  ///< For each step, a hash of the sequence before it.
  NodeSet own;                       ///< Those nodes, as a set.
  std::vector<std::size_t> covers;  ///< Further nodes that its bases contain, with their ancestors.
  /// Records that its first base lacks or has an older version of, and that no settlement of its
  /// own has dealt with. They count as if the base had them.
  std::vector<Record> omitted;
  bool has_new_ancestors = false;  ///< Another copy fills a gap of its history, or part of one.

  /// The number of steps up to its last own settlement.
  std::size_t settled_steps() const;
  bool is_settled() const { return settled_steps() > 0; }
  /// The number of steps up to the last settlement that is its own and also the other's.
  std::size_t steps_shared_with(const Holder& other) const;
  /// When its app next wrote after a step, if it did.
  std::optional<Time> time_after(std::size_t step) const;
  /// The steps that a sync has brought since, whose mark has not arrived.
  std::vector<std::size_t> pending_steps() const;
  /// The steps before a settlement that it does not follow, from last to first: edits that reached
  /// the copy only afterwards, from a device that had been offline.
  std::vector<std::size_t> late_steps(std::size_t settlement) const;
};

}  // namespace haul
