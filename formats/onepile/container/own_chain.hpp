#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "formats/onepile/container/chain.hpp"

namespace haul::onepile {

/// The end of the chain that we append to. It is numbered, named, linked and timed in the manner
/// of the app's longest, as far as that can be done.
class OwnChain {
 public:
  /// Goes on with the instance that `memory` names only if its chain ends in the block that we last
  /// wrote. Otherwise it starts a new one, since another copy may have a different next block.
  OwnChain(const FileTree& tree, const Workspace& workspace, const Chains& chains,
           const Value& memory);

  /// The `t` for the next block: `time`, raised so that the block replays after all others.
  Value next_time(const std::optional<Time>& time);
  /// Writes the next block, and gives its path. `header` has `t` and any further keys.
  std::string add_block(const Value& header, const std::vector<Value>& changes, OutputTree& output);
  /// A path that no asset has, not even one that an interrupted run left.
  std::string next_asset();

  /// For the next run.
  Value memory() const;

 private:
  void imitate(const Workspace& workspace, const Chains& chains, std::size_t chain);
  void link_to(std::string_view file, const Digest& checksum);

  std::string instance_ = new_appending_instance();
  std::string suffix_;
  LinkRule rule_ = LinkRule::file;
  bool counts_milliseconds_ = false;
  std::uint64_t next_block_ = 0, next_asset_ = 0;
  std::optional<std::int64_t> earliest_second_;
  std::optional<Digest> link_;
  Digest last_hash_;
};

}  // namespace haul::onepile
