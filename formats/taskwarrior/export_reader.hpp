#pragma once

#include "core/format.hpp"

namespace haul::taskwarrior {

/// Whether the input is what `task export` prints, or a data file of Taskwarrior 2, which
/// `read_export` refuses with that advice.
bool is_export(const Input& input);

Reading read_export(const Input& input, const ReadOptions& options);

}  // namespace haul::taskwarrior
