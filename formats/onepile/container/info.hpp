#pragma once

#include <string>
#include <string_view>

#include "core/finding.hpp"
#include "core/value/value.hpp"

namespace haul::onepile {

/// The object in the bytes of an info.json. Adds warnings for its flaws. Throws Malformed.
Value parse_info(std::string_view bytes, Findings& warnings);

/// The text of an info.json. Throws a Failure if it would be past a limit.
std::string info_text(const Value& info);

}  // namespace haul::onepile
