#pragma once

#include "cli/context.hpp"
#include "converters/inspect.hpp"

// What `info` and `verify` both say of an input.

namespace haul::cli {

/// Puts `format`, `encrypted` and the rest into the report.
void report_overview(Report& report, const Inspection& inspection);

/// The rows that name the input and count its records.
Table overview_table(const Inspection& inspection);

/// Rows for the details that a format gives.
void add_details(Table& table, const Value& details);

}  // namespace haul::cli
