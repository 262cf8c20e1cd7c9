#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "core/crypto/secret.hpp"

namespace haul::cli {

/// Asks on the terminal without showing what is typed. Gives nothing, at once, if there is no
/// terminal. The question must be escaped already.
std::optional<Secret> prompt_for_password(std::string_view question);

/// The password in a file, or on standard input for `-`, less a byte order mark and one final line
/// ending. Throws a Failure of `password-required`.
Secret read_password_file(const std::string& path);

}  // namespace haul::cli
