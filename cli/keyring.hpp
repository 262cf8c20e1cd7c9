#pragma once

#include <cstddef>
#include <deque>
#include <functional>
#include <map>
#include <optional>
#include <string>
#include <string_view>

#include "cli/arguments.hpp"
#include "core/crypto/secret.hpp"

namespace haul::cli {

/// The passwords of one run: from the password files, else the environment, else a prompt.
class Keyring {
 public:
  /// Asks a question, and gives nothing if there is nobody to ask.
  using Prompt = std::function<std::optional<Secret>(std::string_view question)>;

  Keyring(const Arguments& arguments, Prompt prompt)
      : arguments_(arguments), prompt_(std::move(prompt)) {}

  /// As `Passwords` asks. What was typed for one input is tried on the next.
  const Secret* candidate(std::string_view input, std::size_t attempt);

  /// Whether a file or the environment gives any.
  bool has_given() { return !given().empty(); }

  /// From `--server-password-file`, else the environment, else a prompt; null if none gives one.
  const Secret* server_password(std::string_view user, std::string_view server);

  /// The password for `output`, from `--new-password-file`, else from the usual sources; but when
  /// it `replaces` a password, those hold the old one, and only a prompt will do. Throws a Failure
  /// of `password-required`.
  const Secret& new_password(std::string_view output, bool replaces);

 private:
  /// Read when first needed, since most inputs are not encrypted.
  const std::deque<Secret>& given();
  Secret ask_for_new(std::string_view output, bool replaces);

  const Arguments& arguments_;
  Prompt prompt_;
  std::optional<std::deque<Secret>> given_;
  std::deque<Secret> typed_;
  std::size_t typed_earlier_ = 0;  // For other inputs than the one being tried.
  Secret new_;
  std::map<std::string, Secret> accounts_;
};

}  // namespace haul::cli
