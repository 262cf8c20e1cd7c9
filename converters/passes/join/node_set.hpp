#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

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

}  // namespace haul
