#pragma once

#include <optional>
#include <string>
#include <vector>

#include "cli/context.hpp"
#include "converters/input/load.hpp"

// The steps that the commands which read have in common.

namespace haul::cli {

/// The format that `option` names. Throws a Failure of `usage`.
const Format& find_format(std::string_view option, const std::string& name, bool readable);

/// Throws a Failure of `usage` for a reading option that is wrong.
LoadOptions load_options(const Arguments& arguments);

/// Finds and recognises every input, without asking for a password.
std::vector<OpenInput> open_inputs(Context& context);

/// Asks for a password if the input needs one.
void unlock_input(Context& context, OpenInput& opened);

/// Reads the unlocked inputs; the context keeps the result. Nothing is reported yet. For
/// `remainders`, see ReadOptions.
std::vector<Reading>& read_inputs(Context& context, const std::vector<OpenInput>& inputs,
                                  bool remainders = true);

/// Opens, unlocks and reads the inputs, and reports their findings.
std::vector<Reading>& load_inputs(Context& context);

/// Adds the findings to the report, with their input's name if there are several. Files that stay
/// behind are of interest only when `converting`.
void report_findings(Context& context, const std::vector<Reading>& readings,
                     bool converting = false);

bool is_damaged(const std::vector<Reading>& readings);

/// Tells why a damaged input ends the command, and what would get past it.
void explain_damage(Context& context, std::string_view consequence);

}  // namespace haul::cli
