#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>

#include "core/limits.hpp"
#include "core/value/value.hpp"

namespace haul {

/// Parses UTF-8 JSON. Throws Malformed for bad syntax, and a Failure of `limit-exceeded` that
/// names `file` when it nests deeper than `max_depth`.
Value parse_json(std::string_view text, std::string_view file, int max_depth = limits::kNesting);

/// A decimal number in any usual spelling (` +1.50 `, `.5`) as a value, or null.
Value parse_number(std::string_view text);

/// Compact JSON on one line.
void append_json(std::string& out, const Value& value);
void append_json_string(std::string& out, std::string_view text);
std::string to_json(const Value& value);

/// JSON indented by two spaces, without a final newline.
std::string to_indented_json(const Value& value);

}  // namespace haul
