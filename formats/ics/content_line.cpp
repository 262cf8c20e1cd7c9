#include "formats/ics/content_line.hpp"

#include <fmt/format.h>

#include <utility>

#include "core/text/unicode.hpp"
#include "formats/common/lines.hpp"

namespace haul::ics {

void append_line(std::string& out, std::string_view name, std::string_view value) {
  constexpr std::size_t kOctets = 75;
  out.append(name).append(":");
  for (std::size_t room = kOctets - name.size() - 1; value.size() > room; room = kOctets - 1) {
    // Two ASCII bytes are two characters, whatever stands before them.
    const bool plain = is_ascii(value.substr(room - 1, 2));
    const std::size_t length = plain ? room : cut_to_bytes(value, room).size();
    out.append(value.substr(0, length)).append("\r\n ");
    value.remove_prefix(length);
  }
  out.append(value).append("\r\n");
}

std::string text_value(std::string_view text) {
  std::string value;
  value.reserve(text.size());
  bool first = true;
  for (const std::string_view line : lines_of(text)) {
    if (!std::exchange(first, false)) value += "\\n";
    for (const char c : printable(line)) {
      if (c == '\\' || c == ';' || c == ',') value += '\\';
      value += c;
    }
  }
  return value;
}

std::string time_value(Time time) {
  std::string value = time.str();
  value.erase(value.find('.'), 4);
  std::erase_if(value, [](char c) { return c == '-' || c == ':'; });
  return value;
}

std::string duration_value(std::int64_t seconds) {
  const auto length = static_cast<std::uint64_t>(seconds);
  const std::uint64_t size = seconds < 0 ? 0 - length : length;
  const char* sign = seconds < 0 ? "-" : "";
  if (size % 60 != 0) return fmt::format("{}PT{}S", sign, size);
  return fmt::format("{}PT{}M", sign, size / 60);
}

}  // namespace haul::ics
