#pragma once

#include <cstdint>
#include <deque>
#include <vector>

#include "converters/passes/join/edits.hpp"
#include "converters/passes/join/join.hpp"
#include "core/model/lineage.hpp"

namespace haul {

/// A set of transactions, by their numbers in a Graph.
class NodeSet {
 public:
  bool contains(std::size_t node) const {
    return node / 64 < words_.size() && (words_[node / 64] >> node % 64 & 1U) != 0;
  }
  void insert(std::size_t node);
  void erase(std::size_t node);
  void insert_all(const NodeSet& other);
  bool includes(const NodeSet& other) const;
  bool meets(const NodeSet& other) const;

 private:
  std::vector<std::uint64_t> words_;
};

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

/// Every transaction of some copies, once.
class Graph {
 public:
  static constexpr std::size_t kNone = SIZE_MAX;

  struct Node {
    const Transaction* edits = nullptr;  ///< Null while it is only known as a parent or a base.
    std::vector<std::size_t> parents;
    std::size_t previous = kNone;          ///< What replays before it in the copy that gave it.
    std::size_t holder = kNone, step = 0;  ///< Where it comes from.
    std::optional<Time> time;              ///< Where it goes in the order; none for the very first.
    bool is_variant = false;               ///< See lineage::kVariant.
    std::optional<Time> settled;           ///< Just after the first settlement that follows it.
  };

  /// Adds all but the bases, which are for `link_bases` to place. The copies must outlive the
  /// graph.
  Graph(const std::vector<Copy>& copies, Purpose purpose);

  /// In an order that does not depend on that of the inputs.
  std::vector<Holder>& holders() { return holders_; }
  const std::vector<Holder>& holders() const { return holders_; }

  std::size_t size() const { return nodes_.size(); }
  Node& operator[](std::size_t node) { return nodes_.row(node).value; }
  const Node& operator[](std::size_t node) const { return nodes_.row(node).value; }
  const Text& id(std::size_t node) const { return nodes_.row(node).id; }
  /// That of the database which the transaction belongs to.
  const Text& identity(std::size_t node) const {
    return holders_[(*this)[node].holder].identities[(*this)[node].step];
  }
  std::size_t intern(const Text& id) { return nodes_.intern(id); }
  /// kNone unless some copy has the transaction's edits.
  std::size_t find(std::string_view id) const;

  /// Gives a node edits that no copy has as they are. The graph owns them.
  Transaction& make(std::size_t node, Transaction edits);

  /// The nodes and all their ancestors, but none that lie only beyond the `ends`.
  NodeSet ancestry(std::vector<std::size_t> nodes, NodeSet ends = {}) const;
  /// The node and all that follow it.
  NodeSet descendants(std::size_t node) const;
  /// Those of the set that no other in it follows, sorted by id.
  std::vector<std::size_t> heads(const NodeSet& set) const;

  /// Puts the nodes in replay order: parents first, each copy's own order where that can be had,
  /// and else by time. To be called when parents have changed.
  void sort();
  const std::vector<std::size_t>& order() const { return order_; }

  /// The records that a set of transactions leads to.
  std::vector<Record> state_at(const NodeSet& set) const;
  /// The same by one copy's own history, as far as that is in the set.
  static std::vector<Record> state_in(const Holder& holder, const NodeSet& set);

 private:
  bool is_live(const Text& id, const Text& identity) const;
  void number_steps(Holder& holder);
  void add_step(std::size_t holder, std::size_t step);
  void link_parents();
  void note_settlements();

  std::vector<Holder> holders_;
  IdTable<Node> nodes_;
  std::deque<Transaction> made_;
  std::vector<std::size_t> order_;
};

/// An id for some edits that another copy has different ones under.
Text variant_id(const Transaction& edits);

}  // namespace haul
