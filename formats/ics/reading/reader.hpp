#pragma once

#include <string_view>

#include "core/format.hpp"

namespace haul::ics {

/// Reads a file or a vdir. `source` is the name of that format.
Reading read(std::string_view source, const Input& input, const ReadOptions& options,
             Progress& progress);

}  // namespace haul::ics
