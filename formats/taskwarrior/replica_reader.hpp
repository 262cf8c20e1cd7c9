#pragma once

#include "core/format.hpp"

// A replica is one device's `taskchampion.sqlite3`, in which Taskwarrior 3 keeps its tasks.

namespace haul::taskwarrior {

bool is_replica(const Input& input);

/// The log of operations is the history. It may lack its start, which is then a base without a
/// time; and where it does not end in the table of tasks, that table is the truth.
Reading read_replica(const Input& input, const ReadOptions& options, Progress& progress);

}  // namespace haul::taskwarrior
