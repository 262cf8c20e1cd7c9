#pragma once

#include <string_view>

#include "core/format.hpp"

namespace haul::csv {

inline constexpr std::string_view kName = "csv";

/// Whether the input has the columns of OmniFocus's export, or of ours.
bool is_outline_table(const Input& input);

Reading read_table(const Input& input, const ReadOptions& options);

}  // namespace haul::csv
