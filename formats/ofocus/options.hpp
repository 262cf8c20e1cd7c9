#pragma once

#include <string>
#include <string_view>

#include "core/format.hpp"
#include "formats/ofocus/native/schema.hpp"

namespace haul::ofocus {

inline void check_dialect(std::string_view name) {
  if (dialect_named(name)) return;
  fail_usage("There is no dialect \"" + std::string(name) + "\".",
             "The dialects are v1 (OmniFocus 1) and v2 (later versions).");
}

inline constexpr FormatOption kDialectOption = {
    .name = "ofocus-dialect",
    .value = "v1|v2",
    .help = "The XML of OmniFocus 1, or of later versions (default: as the data came, else v2)",
    .check = check_dialect};

/// Empty for the dialect that the data came in.
inline std::string_view chosen_dialect(const WriteOptions& options) {
  return options.own.value(kDialectOption.name);
}

}  // namespace haul::ofocus
