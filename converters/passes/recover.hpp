#pragma once

#include <vector>

#include "core/model/database.hpp"

namespace haul {

/// The records that the history holds and the current state does not, as they last stood.
std::vector<Record> deleted_records(const Database& database);

/// Puts `records` back in one more transaction. Tasks, projects and notes get the tag `Recovered`.
void recover(Database& database, const std::vector<Record>& records);

}  // namespace haul
