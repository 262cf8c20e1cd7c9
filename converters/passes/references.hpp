#pragma once

#include <vector>

#include "core/finding.hpp"
#include "core/model/record.hpp"

namespace haul {

/// The checks that every format shares: a `dangling-reference` for each record that names an id
/// which none has, and a `parent-cycle` for each cycle. Throws a Failure of `limit-exceeded` for an
/// outline that is too deep.
Findings check_references(const std::vector<Record>& records);

/// Whether `check_references` gives such findings.
bool is_about_references(const Finding& finding);

}  // namespace haul
