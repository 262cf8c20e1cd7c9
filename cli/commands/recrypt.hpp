#pragma once

#include "cli/context.hpp"
#include "converters/input/load.hpp"
#include "converters/output/write.hpp"

// What `decrypt` and `encrypt` have in common.

namespace haul::cli {

/// The place for a copy of the bundle, checked. Throws a Failure if it will not do.
Target target_for_copy(const Arguments& arguments, const OpenInput& opened);

/// Copies the unlocked bundle, and reports on it.
Exit copy_and_report(Context& context, const OpenInput& opened, const Target& target);

}  // namespace haul::cli
