#pragma once

#include <string>
#include <string_view>

#include "core/crypto/password.hpp"
#include "core/finding.hpp"
#include "core/io/file_tree.hpp"

namespace haul::ofocus {

/// The file `encrypted`: the key slots, wrapped under a key that comes from the password.
struct KeyFile {
  static constexpr std::string_view kPath = "encrypted";
  static constexpr std::string_view kAlgorithm = "PBKDF2; aes128-wrap";

  Hash hash = Hash::sha1;
  int rounds = 0;
  std::string salt;
  std::string wrapped_slots;

  /// Throws a Failure: of `unrecognised-input` for a method that we do not know, of
  /// `limit-exceeded`, or of damage.
  static KeyFile read(const FileTree& bundle);
  /// The `unreadable-file` finding for it. `cause` is a phrase.
  static Finding damaged(std::string_view cause);
  /// An XML property list, in the form that OmniFocus writes. The hash must be SHA-1.
  std::string text() const;
};

}  // namespace haul::ofocus
