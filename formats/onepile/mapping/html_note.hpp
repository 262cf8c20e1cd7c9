#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "core/model/rich_text.hpp"

namespace haul::onepile {

/// Whether an element of this name starts and ends a line.
bool is_block_tag(std::string_view tag);

/// Whether text is HTML, rather than prose that happens to hold a `<`.
bool looks_like_html(std::string_view text);

/// The text as a browser would show it. Empty if it nests past the limit, or could not be parsed to
/// its end.
std::optional<RichText> read_html(std::string_view html);

/// Plain text as HTML paragraphs.
std::string to_html(std::string_view text);

}  // namespace haul::onepile
