#pragma once

#include "core/format.hpp"

namespace haul::archive {

/// Attachments go to the output's sidecar, unless `embed` is set or it has none.
Writing write_archive(const Database& database, Output& output, bool embed, Progress& progress);

}  // namespace haul::archive
