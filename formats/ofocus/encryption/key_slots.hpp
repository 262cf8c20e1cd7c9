#pragma once

#include <cstddef>
#include <cstdint>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "core/crypto/aes.hpp"
#include "core/crypto/hmac.hpp"
#include "core/crypto/secret.hpp"

namespace haul::ofocus {

/// What encrypts and authenticates a file.
struct FileKey {
  static constexpr std::size_t kSize = 32;

  explicit FileKey(std::string_view material)
      : cipher(Aes::Mode::ctr, material.substr(0, kSize / 2)), mac(material.substr(kSize / 2)) {}

  Aes cipher;
  Hmac mac;
};

/// The unwrapped table of keys, and of masks for the names of files that are left plain.
class KeySlots {
 public:
  /// Throws Malformed.
  explicit KeySlots(Secret table);
  /// One random key, in the slot `kFreshSlot`, and masks for what OmniFocus leaves plain.
  static KeySlots fresh();
  static constexpr std::uint16_t kFreshSlot = 1;

  std::string_view table() const { return table_.view(); }
  /// Retired ones too.
  std::size_t key_count() const { return key_count_; }

  /// The key that a file's header names with a slot's id, and for old slots a wrapped key after it.
  /// Throws Malformed if there is none.
  std::shared_ptr<const FileKey> key_for(std::string_view key_info) const;
  /// The slot of the key that new files are to have, if there is one that we can use.
  std::optional<std::uint16_t> active_slot() const { return active_slot_; }
  bool may_be_plain(std::string_view path) const;

 private:
  struct Slot {
    std::uint8_t type = 0;
    std::string_view payload;  ///< In `table_`.
    std::shared_ptr<const FileKey> key;
  };

  void add(std::uint8_t type, std::uint64_t id, std::string_view payload);

  Secret table_;
  std::map<std::uint64_t, Slot> slots_;
  std::vector<std::string_view> masks_;
  std::size_t key_count_ = 0;
  std::optional<std::uint16_t> active_slot_;
};

}  // namespace haul::ofocus
