#pragma once

#include <vector>

#include "core/model/database.hpp"

namespace haul {

/// A block's id follows from its place in a chain, so a workspace that was restored from a backup
/// gives new edits the ids of lost ones. This renames the transactions that share an id but not a
/// time, to ids that every later join arrives at again. Two copies' own files are left alone unless
/// `even_own`.
void separate_reused_ids(const std::vector<std::vector<Transaction>*>& histories, bool even_own);

}  // namespace haul
