#pragma once

#include <string_view>

// The files of page/, which Embed.cmake builds in.

namespace haul::html {

/// Has the slots `{{policy}}`, `{{title}}`, `{{style}}`, `{{title}}` again, `{{data}}`,
/// `{{script}}` and `{{files}}`, in that order.
extern const std::string_view kMarkup;
extern const std::string_view kStyle;
extern const std::string_view kScript;

}  // namespace haul::html
