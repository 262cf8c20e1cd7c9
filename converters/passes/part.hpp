#pragma once

#include <string_view>
#include <vector>

#include "converters/passes/filter.hpp"
#include "core/model/database.hpp"

namespace haul {

/// Leaves only what can be handed to a stranger, in one transaction: the items that pass, their
/// attachments and alarms, the tags that they use, and their ancestors as bare containers.
void keep_part(Database& database, const Filter& filter, bool open_only);

/// Flattens to `records`, which are only some of the database's. The result has an identity and a
/// transaction id of its own, so that no merge takes the absence of the others for their deletion.
void restart_as_part(Database& database, const std::vector<Record>& records);

/// An id that depends only on its purpose and on all that the records hold.
Text derive_id_from(std::string_view purpose, const std::vector<Record>& records);

}  // namespace haul
