#pragma once

#include <string>
#include <string_view>

// Text from an input can hold characters that a terminal obeys: the C0 and C1 controls, and those
// that reorder text. These functions spell them as JSON does, and mend bytes that are not UTF-8.

namespace haul::cli {

/// For text that must stay on one line.
std::string escape_line(std::string_view text);
/// Leaves tabs and line endings, so that JSON stays valid and means the same.
std::string escape_lines(std::string_view text);

}  // namespace haul::cli
