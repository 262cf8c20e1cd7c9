#pragma once

#include <vector>

#include "converters/passes/join/graph.hpp"

namespace haul {

/// A block's id follows from its place in a chain, so a workspace that was restored from a backup
/// gives new edits the ids of lost ones. This renames the transactions that share an id but not a
/// time, to ids that every later join arrives at again. Two copies' own files are left alone unless
/// `even_own`.
void separate_reused_ids(const std::vector<std::vector<Transaction>*>& histories, bool even_own);

/// An edit by hand has an id from its content, so one that is made again after another looks like
/// old news to the lasting archive, which is the first input. This gives it a new id.
void renew_edits_by_hand(std::vector<Holder>& holders);

}  // namespace haul
