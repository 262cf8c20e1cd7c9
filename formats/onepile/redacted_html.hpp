#pragma once

#include <string>
#include <string_view>

#include "core/redaction.hpp"

namespace haul::onepile {

/// HTML with filler for its text and for its attributes' values. It is not parsed into a tree,
/// because a bug report needs the tags as they stood, also where they are unbalanced.
std::string redacted_html(std::string_view html, Redactor& redactor);

}  // namespace haul::onepile
