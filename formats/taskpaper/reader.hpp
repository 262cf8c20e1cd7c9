#pragma once

#include "core/format.hpp"

namespace haul::taskpaper {

Reading read(const Input& input, const ReadOptions& options, Progress& progress);

}  // namespace haul::taskpaper
