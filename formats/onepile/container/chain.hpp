#pragma once

#include <cstddef>
#include <cstdint>
#include <string_view>
#include <utility>
#include <vector>

#include "core/format.hpp"
#include "formats/onepile/container/block.hpp"
#include "formats/onepile/container/workspace.hpp"

namespace haul::onepile {

/// Which bytes of the block before a `p` is the hash of.
enum class LinkRule : std::uint8_t { file, body, after_magic, stored, kLast = stored };

/// Every block of a workspace, read and checked.
class Chains {
 public:
  /// Throws a Failure for a workspace whose blocks are all compressed, or past a limit.
  Chains(const FileTree& tree, const Workspace& workspace, const ReadOptions& options,
         Findings& findings, Progress& progress);

  Block& block(std::size_t index) { return blocks_[index]; }
  const Block& block(std::size_t index) const { return blocks_[index]; }
  std::size_t count() const { return chains_.size(); }
  std::string_view instance(std::size_t chain) const;
  /// The index of the chain's first block, and one past that of its last.
  std::pair<std::size_t, std::size_t> extent(std::size_t chain) const {
    return {chains_[chain].begin, chains_[chain].end};
  }
  LinkRule link_rule(std::size_t chain) const { return chains_[chain].rule; }

  /// The chain's readable blocks. Those that only changed places among themselves are put back.
  std::vector<std::uint32_t> sequence_of(std::size_t number) const;
  /// Where each block of that sequence stands in the whole chain, counted from 0.
  std::vector<std::uint64_t> positions_in(std::size_t number) const;
  /// Whether a check found fault with the block, or with the next one's link to it.
  bool is_damaged(std::size_t block) const { return damaged_[block]; }

  /// For `info`: the variant found, and each chain's length and last hash.
  std::vector<Member> details() const;

 private:
  using LinkRules = EnumSet<LinkRule>;

  struct Chain {
    std::size_t begin, end;
    LinkRule rule = LinkRule::file;
  };

  const Place& place(std::size_t block) const { return workspace_.blocks[block].place; }
  std::string_view path(std::size_t block) const { return workspace_.blocks[block].path; }

  void read_blocks(const ReadOptions& options, Findings& findings, Progress& progress);
  bool starts_at_one(const Chain& chain) const;
  std::vector<std::uint32_t> readable_blocks(const Chain& chain) const;
  void mark_damaged(const Findings& findings);
  bool is_linked(std::size_t block) const;
  LinkRules rules_that_fit(std::size_t block) const;
  void choose_rule(Chain& chain) const;
  void check_numbers(const Chain& chain, Findings& findings) const;
  void check_hashes(Findings& findings);
  void check_doubles(Findings& findings) const;

  const FileTree& tree_;
  const Workspace& workspace_;
  std::vector<Block> blocks_;
  std::vector<LinkRules> fits_;
  std::vector<bool> damaged_;
  std::vector<Chain> chains_;
};

}  // namespace haul::onepile
