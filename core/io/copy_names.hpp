#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace haul {

/// A quick test that is false for most paths which hold no copy's name, and true for all that do.
bool may_name_a_copy(std::string_view path);

/// The names that `name` could be a sync service's or file manager's copy of, likeliest first:
/// `3` for `3 2`, and `info.json` for `info (Ann's conflicted copy).json`.
std::vector<std::string> originals_of(std::string_view name);

}  // namespace haul
