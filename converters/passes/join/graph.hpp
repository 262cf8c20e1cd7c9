#pragma once

#include <cstdint>
#include <deque>
#include <vector>

#include "converters/passes/join/edits.hpp"
#include "converters/passes/join/holder.hpp"

namespace haul {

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
