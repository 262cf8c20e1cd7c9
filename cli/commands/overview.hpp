#pragma once

#include "cli/context.hpp"
#include "converters/input/load.hpp"

// What `info` and `verify` both say of an input.

namespace haul::cli {

/// Puts `format`, `encrypted` and the rest into the report. For an input that is still locked, the
/// reading has only its survey.
void report_overview(Report& report, const OpenInput& opened, const Reading& reading);

/// The rows that name the input and count its records.
Table overview_table(const OpenInput& opened, const Reading& reading);

/// Rows for the details that a format gives.
void add_details(Table& table, const Value& details);

}  // namespace haul::cli
