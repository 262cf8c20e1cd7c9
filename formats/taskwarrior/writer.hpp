#pragma once

#include "core/format.hpp"

namespace haul::taskwarrior {

/// Writes JSON for `task import`, which takes nothing if one task is not valid.
Writing write_tasks(const Database& database, Sink& sink, const WriteOptions& options,
                    Progress& progress);

}  // namespace haul::taskwarrior
