#pragma once

#include <vector>

#include "cli/context.hpp"
#include "converters/passes/join/join.hpp"

namespace haul::cli {

/// Puts what a join found into the report, and into rows of a summary. `records` are those that it
/// came to.
void report_join(Context& context, const JoinReport& join, const std::vector<Record>& records,
                 Table& summary);

}  // namespace haul::cli
