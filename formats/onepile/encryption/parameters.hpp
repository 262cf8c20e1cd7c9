#pragma once

#include <string>
#include <string_view>

#include "core/io/file_tree.hpp"

namespace haul::onepile {

/// The four `crypto` keys of a workspace's info.json.
struct CryptoParameters {
  static constexpr std::string_view kFile = "info.json";
  static constexpr std::string_view kMode = "AES256-CBC";

  int iterations = 0;
  std::string salt;
  std::string check;  ///< `cryptoInfo`: the password, encrypted under itself. May be empty.

  /// Whether the workspace has them, even if its info.json is damaged.
  static bool present_in(const FileTree& workspace);
  /// Throws a Failure: of `unrecognised-input` for a mode that we do not know, of `limit-exceeded`,
  /// or of damage.
  static CryptoParameters read(const FileTree& workspace);

  /// The text of an info.json, with these added or with all such removed. Both throw a Failure of
  /// `unreadable-file` unless it is a JSON object.
  std::string added_to(std::string_view info) const;
  static std::string removed_from(std::string_view info);
};

}  // namespace haul::onepile
