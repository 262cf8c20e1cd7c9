#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "core/value/time.hpp"

// The lines and values of RFC 5545, sections 3.1 and 3.3.

namespace haul::ics {

/// Appends `NAME:VALUE`, folded at 75 octets between characters. The name may carry parameters.
void append_line(std::string& out, std::string_view name, std::string_view value);

std::string text_value(std::string_view text);
/// In UTC, or floating if the time is.
std::string time_value(Time time);
std::string day_value(Time time);
std::string duration_value(std::int64_t seconds);
/// `+0530`
std::string offset_value(std::int32_t seconds);

std::string read_text(std::string_view value);
/// The texts between commas, trimmed, less those that are empty.
std::vector<std::string> read_texts(std::string_view value);
/// A day alone gives its midnight, floating. Also takes the hyphens and colons of ISO 8601.
std::optional<Time> read_time(std::string_view value);
/// In seconds, with 24 hours to a day.
std::optional<std::int64_t> read_duration(std::string_view value);
std::optional<std::int32_t> read_offset(std::string_view value);

}  // namespace haul::ics
