#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <vector>

#include "core/finding.hpp"
#include "core/value/id_table.hpp"
#include "formats/ofocus/container/zip_name.hpp"

namespace haul::ofocus {

struct Zip {
  std::string path;
  ZipName name;
};

/// What the names of a bundle's zips say about its history.
class Graph {
 public:
  /// Reports gaps, leftovers of a compaction and doubt about the base.
  Graph(std::vector<Zip> zips, Findings& findings);

  const std::vector<Zip>& zips() const { return zips_; }
  /// Indexes into `zips()` in replay order: the base, then parents first, by stamp and name.
  /// Leftovers are not among them.
  const std::vector<std::size_t>& order() const { return order_; }
  /// The zip at a position in that order.
  const Zip& at(std::size_t position) const { return zips_[order_[position]]; }

  /// A zip's parents, with the base standing for those that it covers.
  std::vector<Text> parents_of(const Zip& zip) const;
  /// Whether any zip's name holds this id.
  bool knows(std::string_view id) const { return nodes_.contains(id); }
  /// How many transactions a device has yet to see, if it has seen `tails`.
  std::size_t count_after(const std::vector<Text>& tails) const;

 private:
  struct Node {
    std::vector<std::size_t> zips;  // Those whose own id this is; normally one.
    bool covered = false;           // By the base.
  };

  /// For each node, whether it is one of `ids` or leads up to one.
  std::vector<bool> ancestry(const std::vector<Text>& ids) const;
  void choose_base(Findings& findings);
  std::vector<std::size_t> set_leftovers_aside(Findings& findings);
  void report_gaps(const std::vector<std::size_t>& live, Findings& findings) const;
  void sort(const std::vector<std::size_t>& live, Findings& findings);

  std::vector<Zip> zips_;
  IdTable<Node> nodes_;
  std::optional<std::size_t> base_;
  std::vector<std::size_t> order_;
};

}  // namespace haul::ofocus
