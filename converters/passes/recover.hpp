#pragma once

#include <optional>
#include <vector>

#include "core/model/database.hpp"

namespace haul {

/// A record that the history deleted.
struct Deletion {
  Record record;  ///< As it last stood.
  Time time;
  std::optional<Time> undone;  ///< When it came back, if it did.
};

/// The last deletion of each record that was ever deleted, in order of their first deletions. A
/// transaction without a time counts as just after all that comes before it.
std::vector<Deletion> deletions_in(const Database& database);

/// The records that the history holds and the current state does not, as they last stood.
std::vector<Record> deleted_records(const Database& database);

/// Puts `records` back in one more transaction. Tasks, projects and notes get the tag `Recovered`.
void recover(Database& database, const std::vector<Record>& records);

}  // namespace haul
