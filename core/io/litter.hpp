#pragma once

#include <string_view>

namespace haul {

/// Whether the path is, or lies in, something that a file manager leaves behind, such as
/// `.DS_Store` or `__MACOSX`.
bool is_litter(std::string_view path);

}  // namespace haul
