#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

// Text operations that treat everything beyond ASCII as opaque, whatever the locale.

namespace haul {

constexpr bool is_digit(char c) { return c >= '0' && c <= '9'; }
constexpr bool is_letter(char c) { return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z'); }
constexpr bool is_space(char c) { return c == ' ' || c == '\t' || c == '\n' || c == '\r'; }

std::string_view trim(std::string_view text);
std::string to_lower(std::string_view text);
/// The pieces between separators: always one more than there are separators.
std::vector<std::string_view> split(std::string_view text, char separator);
/// `a, b, c`
template <class Texts>
std::string join(const Texts& pieces, std::string_view separator = ", ") {
  std::string text;
  std::string_view before;
  for (const auto& piece : pieces) {
    text.append(before).append(piece);
    before = separator;
  }
  return text;
}

std::string replace_all(std::string_view text, std::string_view from, std::string_view to);
/// A decimal integer that is the whole text, but for space around it.
std::optional<std::int64_t> parse_integer(std::string_view text);

}  // namespace haul
