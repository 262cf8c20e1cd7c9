#pragma once

#include <cstddef>
#include <functional>
#include <span>
#include <vector>

#include "core/model/database.hpp"
#include "core/model/replay.hpp"

// Passes that give a database another history. Each drops the blobs that are then not named.

namespace haul {

/// The id of the last transaction that is not implied; a fixed one if there is none.
Text last_id(const Database& database);

/// A replay that has been through `history`, with `edit` applied to every version of every record.
/// Where that gives no record, the record does not exist.
Replay replay_of(std::span<const Transaction> history,
                 const std::function<Record(const Record&)>& edit = {});

/// Replaces the history with the one transaction `id`, which puts `records`.
void restart(Database& database, const Text& id, const std::vector<Record>& records);

/// The current state as one transaction, which has the id of the last.
void flatten(Database& database);

/// Keeps the first `count` transactions.
void truncate_history(Database& database, std::size_t count);

/// Takes records out of the whole history, and out of the tags and notes that refer to them.
void expunge(Database& database, const std::vector<Record>& records);

/// Flattens, and leaves out what is done or dropped, with all that is below it.
void keep_open_only(Database& database);

}  // namespace haul
