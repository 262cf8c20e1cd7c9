#pragma once

#include <cstdint>
#include <cstring>
#include <string_view>

namespace haul {

constexpr bool needs_escape(char c) {
  return static_cast<unsigned char>(c) < 0x20 || c == '"' || c == '\\';
}

/// Where the first byte is, from `at` on, that a JSON string must escape; or the text's size. Looks
/// at eight bytes at a time.
inline std::size_t find_escape(std::string_view text, std::size_t at) {
  constexpr std::size_t kWord = sizeof(std::uint64_t);
  constexpr std::uint64_t kOnes = 0x0101010101010101;
  const auto any_below = [](std::uint64_t word, std::uint64_t bound) {
    return (word - kOnes * bound) & ~word & (kOnes << 7);
  };
  const auto is_plain = [&](std::size_t start) {
    std::uint64_t word = 0;
    std::memcpy(&word, text.data() + start, kWord);
    return (any_below(word, 0x20) | any_below(word ^ (kOnes * '"'), 1) |
            any_below(word ^ (kOnes * '\\'), 1)) == 0;
  };
  while (at + kWord <= text.size() && is_plain(at)) at += kWord;
  if (at + kWord > text.size() && text.size() >= kWord && is_plain(text.size() - kWord))
    return text.size();
  while (at < text.size() && !needs_escape(text[at])) ++at;
  return at;
}

}  // namespace haul
