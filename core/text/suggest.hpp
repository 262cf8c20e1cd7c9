#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace haul {

/// "Did you mean X?" for the candidate nearest to `word`; `otherwise` if none is near.
std::string suggest(std::string_view word, const std::vector<std::string_view>& candidates,
                    std::string otherwise);

}  // namespace haul
