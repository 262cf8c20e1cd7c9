#pragma once

#include "cli/context.hpp"
#include "converters/convert.hpp"

namespace haul::cli {

/// Fills in the report, and closes with a summary for a person.
void report_conversion(Context& context, const OutputRequest& output, const Conversion& conversion);

}  // namespace haul::cli
