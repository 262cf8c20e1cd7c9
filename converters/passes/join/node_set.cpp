#include "converters/passes/join/node_set.hpp"

#include <algorithm>

namespace haul {

void NodeSet::insert(std::size_t node) {
  if (node / 64 >= words_.size()) words_.resize(node / 64 + 1);
  words_[node / 64] |= std::uint64_t{1} << node % 64;
}

void NodeSet::erase(std::size_t node) {
  if (contains(node)) words_[node / 64] ^= std::uint64_t{1} << node % 64;
}

void NodeSet::insert_all(const NodeSet& other) {
  words_.resize(std::max(words_.size(), other.words_.size()));
  for (std::size_t i = 0; i < other.words_.size(); ++i) words_[i] |= other.words_[i];
}

bool NodeSet::includes(const NodeSet& other) const {
  for (std::size_t i = 0; i < other.words_.size(); ++i) {
    if ((other.words_[i] & ~(i < words_.size() ? words_[i] : 0)) != 0) return false;
  }
  return true;
}

bool NodeSet::meets(const NodeSet& other) const {
  for (std::size_t i = 0; i < std::min(words_.size(), other.words_.size()); ++i) {
    if ((words_[i] & other.words_[i]) != 0) return true;
  }
  return false;
}

}  // namespace haul
