#pragma once

#include "core/finding.hpp"
#include "core/io/file_tree.hpp"
#include "formats/onepile/mapping/ids.hpp"

namespace haul::onepile {

/// Adds to each finding about a damaged block which records may be wrong or out of date on its
/// account, as far as their ids can still be made out in it.
void name_suspects(const FileTree& tree, const IdMap& to_model, Findings& findings);

}  // namespace haul::onepile
