#pragma once

#include <fmt/format.h>

#include <string>
#include <string_view>

#include "core/finding.hpp"

namespace haul {

inline constexpr std::string_view kWrongMac = "it was altered or cut short after it was encrypted";
inline constexpr std::string_view kNotEncrypted =
    "it is not encrypted, so anyone could have put it there";

/// An `authentication-failed` finding. `cause` is a phrase.
inline Finding not_authentic(std::string_view file, std::string_view cause) {
  return {
      .code = Code::authentication_failed,
      .message = fmt::format("{} fails authentication: {}.", file, cause),
      .advice = Advice("The password is right. Restore the file from another device or a backup.",
                       kSalvage, "go on without it"),
      .file = std::string(file)};
}

}  // namespace haul
