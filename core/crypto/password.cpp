#include "core/crypto/password.hpp"

#include <fmt/format.h>
#include <unicode/unorm2.h>
#include <unicode/ustring.h>

#include <algorithm>
#include <cmath>
#include <optional>

#include "core/crypto/openssl.hpp"
#include "core/finding.hpp"
#include "core/limits.hpp"
#include "core/text/ascii.hpp"

namespace haul {
namespace {

using namespace openssl;

const EVP_MD* algorithm(Hash hash) {
  if (hash == Hash::sha1) return EVP_sha1();
  return hash == Hash::sha256 ? EVP_sha256() : EVP_sha512();
}

/// Empty if the password is not UTF-8. ICU's C interface is used because it works in the buffers
/// that it is given, which here are guarded.
std::optional<Secret> normalised(const Secret& password, const UNormalizer2* form) {
  // No character grows more than fourfold, nor takes more than three bytes for a UTF-16 unit.
  const int room = length_of(password.view()) * 4 + 4;
  Secret typed(static_cast<std::size_t>(room) * sizeof(UChar));
  Secret normal(typed.size());
  Secret result(static_cast<std::size_t>(room) * 3);
  const auto units = [](Secret& buffer) { return reinterpret_cast<UChar*>(buffer.bytes().data()); };

  // Each call does nothing once `status` holds an error.
  UErrorCode status = U_ZERO_ERROR;
  std::int32_t length = 0;
  u_strFromUTF8(units(typed), room, &length, password.view().data(), length_of(password.view()),
                &status);
  length = unorm2_normalize(form, units(typed), length, units(normal), room, &status);
  u_strToUTF8(result.bytes().data(), room * 3, &length, units(normal), length, &status);
  if (U_FAILURE(status) != 0) return std::nullopt;
  result.truncate(static_cast<std::size_t>(length));
  return result;
}

}  // namespace

std::string_view name_of(Hash hash) {
  if (hash == Hash::sha1) return "sha1";
  return hash == Hash::sha256 ? "sha256" : "sha512";
}

Secret derive_key(Hash hash, const Secret& password, std::string_view salt, int iterations,
                  std::size_t size) {
  Secret key(size);
  check(PKCS5_PBKDF2_HMAC(password.view().data(), length_of(password.view()), bytes_of(salt),
                          length_of(salt), iterations, algorithm(hash), length_of(key.view()),
                          bytes_at(key.bytes().data())) == 1);
  return key;
}

int checked_iterations(const Value& count, std::string_view file) {
  const auto* number = count.get<Number>();
  const double iterations =
      number != nullptr
          ? number->approximate()
          : static_cast<double>(parse_integer(count.text()).value_or(count.integer()));
  if (iterations > static_cast<double>(limits::kKeyIterations)) {
    throw Failure(
        {.code = Code::limit_exceeded,
         .message = fmt::format("{} asks for {:.0f} PBKDF2 iterations, past the limit of {}.", file,
                                iterations, limits::kKeyIterations),
         .advice = "No app asks for so many: restore the file from another device or a backup.",
         .file = std::string(file)});
  }
  if (!(iterations >= 1) || std::floor(iterations) != iterations) {
    throw Failure(
        unreadable(file, "its count of iterations is missing or not a positive whole number"));
  }
  return static_cast<int>(iterations);
}

std::vector<Secret> password_forms(const Secret& password) {
  UErrorCode status = U_ZERO_ERROR;
  const UNormalizer2* nfc = unorm2_getNFCInstance(&status);
  const UNormalizer2* nfd = unorm2_getNFDInstance(&status);
  if (U_FAILURE(status) != 0) throw std::runtime_error("ICU has no normalisation data");

  std::vector<Secret> forms;
  const auto add = [&](std::optional<Secret> form) {
    if (form && std::find(forms.begin(), forms.end(), *form) == forms.end()) {
      forms.push_back(std::move(*form));
    }
  };
  add(normalised(password, nfc));
  add(Secret(password.view()));
  add(normalised(password, nfd));
  return forms;
}

}  // namespace haul
