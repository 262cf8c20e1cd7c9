#pragma once

#include "core/format.hpp"

namespace haul::things {

/// One transaction puts everything, and if there is anything in the Trash, a second deletes that.
Reading read_database(const Input& input, const ReadOptions& options, Progress& progress);

}  // namespace haul::things
