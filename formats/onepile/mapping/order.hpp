#pragma once

#include <cstdint>
#include <vector>

#include "formats/onepile/container/chain.hpp"

namespace haul::onepile {

/// A block's turn in the replay.
struct Turn {
  std::uint32_t block;  ///< An index into the workspace's blocks.
  std::uint32_t chain;
};

/// Next is always the chain whose next block has the lowest `t`, then by instance name. But another
/// device's block waits until we have created the records that it changes: its clock may be behind
/// ours, and our creation would undo its edit. Blocks that could not be read have no turn.
std::vector<Turn> replay_order(const Chains& chains);

}  // namespace haul::onepile
