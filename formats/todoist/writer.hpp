#pragma once

#include "core/format.hpp"

namespace haul::todoist {

/// Writes the open items as a CSV file for each project, or as several where one would be past the
/// limits of Todoist's import.
Writing write_projects(const Database& database, OutputTree& folder, const WriteOptions& options,
                       Progress& progress);

}  // namespace haul::todoist
