#include "core/text/encoding.hpp"

#include <simdjson.h>
#include <sodium.h>
#include <unicode/ucnv.h>
#include <unicode/ustring.h>
#include <unicode/utf8.h>

#include <algorithm>
#include <limits>

#include "core/finding.hpp"
#include "core/text/ascii.hpp"
#include "core/text/unicode.hpp"

namespace haul {
namespace {

// ICU counts in 32 bits, and a byte may become three.
constexpr std::size_t kLongestForIcu = std::numeric_limits<std::int32_t>::max() / 4;

std::string from_utf16(std::string_view bytes) {
  if (bytes.size() % 2 != 0) throw Malformed("its UTF-16 text is cut short", bytes.size());
  if (bytes.size() > kLongestForIcu) {
    throw Malformed("it is too large to read as UTF-16; save it as UTF-8");
  }
  const std::size_t high = bytes.starts_with("\xFE\xFF") || bytes[0] == '\0' ? 0 : 1;
  std::u16string units(bytes.size() / 2, u'\0');
  for (std::size_t i = 0; i < units.size(); ++i) {
    units[i] = static_cast<char16_t>(static_cast<unsigned char>(bytes[2 * i + high]) * 256 +
                                     static_cast<unsigned char>(bytes[2 * i + 1 - high]));
  }
  std::string text(units.size() * 3, '\0');
  std::int32_t size = 0;
  UErrorCode status = U_ZERO_ERROR;
  u_strToUTF8(text.data(), static_cast<std::int32_t>(text.size()), &size, units.data(),
              static_cast<std::int32_t>(units.size()), &status);
  if (U_FAILURE(status) != 0) throw Malformed("it is not valid UTF-16");
  text.resize(static_cast<std::size_t>(size));
  return text;
}

const unsigned char* bytes_of(std::string_view text) {
  return reinterpret_cast<const unsigned char*>(text.data());
}

std::string encode_base64(std::string_view bytes, int variant) {
  std::string text(sodium_base64_encoded_len(bytes.size(), variant), '\0');
  sodium_bin2base64(text.data(), text.size(), bytes_of(bytes), bytes.size(), variant);
  text.pop_back();  // The terminator.
  return text;
}

}  // namespace

bool is_utf8(std::string_view bytes) {
  return bytes.empty() || simdjson::validate_utf8(bytes.data(), bytes.size());
}

std::string mend_utf8(std::string_view bytes) {
  if (is_utf8(bytes)) return std::string(bytes);
  std::string text;
  while (!bytes.empty()) {
    std::int32_t used = 0;
    UChar32 character = 0;
    const auto window = static_cast<std::int32_t>(std::min<std::size_t>(bytes.size(), 4));
#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wconversion"
    U8_NEXT(reinterpret_cast<const std::uint8_t*>(bytes.data()), used, window, character);
#pragma GCC diagnostic pop
    text += character < 0 ? "\xEF\xBF\xBD" : bytes.substr(0, static_cast<std::size_t>(used));
    bytes.remove_prefix(static_cast<std::size_t>(used));
  }
  return text;
}

bool is_utf16(std::string_view bytes) {
  return bytes.starts_with("\xFF\xFE") || bytes.starts_with("\xFE\xFF") ||
         (bytes.size() >= 2 && (bytes[0] == '\0') != (bytes[1] == '\0'));
}

std::string_view decode_document(std::string_view bytes, std::string& storage) {
  if (is_utf16(bytes)) {
    storage = from_utf16(bytes);
    bytes = storage;
  }
  if (bytes.starts_with("\xEF\xBB\xBF")) bytes.remove_prefix(3);
  return bytes;
}

std::optional<std::string> from_encoding(std::string_view bytes, const std::string& encoding) {
  if (encoding.empty() || bytes.size() > kLongestForIcu) return std::nullopt;
  std::string text(bytes.size() * 3 + 1, '\0');
  UErrorCode status = U_ZERO_ERROR;
  const std::int32_t size =
      ucnv_convert("UTF-8", encoding.c_str(), text.data(), static_cast<std::int32_t>(text.size()),
                   bytes.data(), static_cast<std::int32_t>(bytes.size()), &status);
  if (U_FAILURE(status) != 0) return std::nullopt;
  text.resize(static_cast<std::size_t>(size));
  return text;
}

std::string to_hex(std::string_view bytes) {
  std::string text(bytes.size() * 2, '\0');
  sodium_bin2hex(text.data(), text.size() + 1, bytes_of(bytes), bytes.size());
  return text;
}

std::string to_base64(std::string_view bytes) {
  return encode_base64(bytes, sodium_base64_VARIANT_ORIGINAL);
}

std::string to_base64_url(std::string_view bytes) {
  return encode_base64(bytes, sodium_base64_VARIANT_URLSAFE_NO_PADDING);
}

std::optional<std::string> from_base64(std::string_view text) {
  while (!text.empty() && (text.back() == '=' || is_space(text.back()))) text.remove_suffix(1);
  // libsodium would skip a NUL, and some versions take a byte beyond ASCII for a digit.
  if (!is_ascii(text) || text.find('\0') != std::string_view::npos) return std::nullopt;
  std::string bytes(text.size() / 4 * 3 + 2, '\0');
  std::size_t size = 0;
  if (!text.empty() && sodium_base642bin(reinterpret_cast<unsigned char*>(bytes.data()),
                                         bytes.size(), text.data(), text.size(), " \t\r\n", &size,
                                         nullptr, sodium_base64_VARIANT_ORIGINAL_NO_PADDING) != 0) {
    return std::nullopt;
  }
  bytes.resize(size);
  return bytes;
}

}  // namespace haul
