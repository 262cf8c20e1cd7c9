#pragma once

#include <string>
#include <vector>

#include "core/io/memory.hpp"
#include "core/model/database.hpp"

// What must be the same after a round trip, as text, so that a difference shows as a diff. The
// native ones share no code with the formats.

namespace haul::conformance {

/// A bundle's zips: parents first, then by name.
std::vector<std::string> replay_order(const FileMap& files);
/// Each zip's name, further entries, and the native records after it; defaults are left out.
std::string describe_bundle(const FileMap& files);
/// `info.json`, each block's place, header and changes, and the assets. Throws for a bad checksum.
std::string describe_workspace(const FileMap& files);
/// The records, with every remainder but those of the two apps; and the blobs.
std::string describe_state(const Database& database);
/// The same, and the history.
std::string describe_model(const Database& database);

}  // namespace haul::conformance
