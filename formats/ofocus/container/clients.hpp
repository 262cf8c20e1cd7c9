#pragma once

#include <vector>

#include "core/format.hpp"
#include "formats/ofocus/container/bundle.hpp"

namespace haul::ofocus {

/// The devices that sync the bundle, from the newest `.client` file of each, and then those that
/// only `history` names. Warns of a device that has seen a transaction which the bundle lacks.
std::vector<Survey::Device> survey_devices(const FileTree& tree, const Bundle& bundle,
                                           const Graph& graph,
                                           const std::vector<Transaction>& history,
                                           Findings& findings);

}  // namespace haul::ofocus
