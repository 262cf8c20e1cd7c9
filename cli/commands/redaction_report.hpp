#pragma once

#include "cli/context.hpp"
#include "converters/load.hpp"

namespace haul::cli {

/// Says what a redacted copy keeps, and what it cannot show: its sources' variants and findings.
void report_redaction(Context& context, const Loaded& loaded, const Findings& findings);

}  // namespace haul::cli
