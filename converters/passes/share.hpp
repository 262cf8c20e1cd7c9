#pragma once

#include "core/model/database.hpp"

namespace haul {

/// Lets a database use the memory of another for the records that they have in common, so that a
/// pile of backups takes little more than one, and equal records are known at a glance.
void share_records(Database& database, const Database& other);

}  // namespace haul
