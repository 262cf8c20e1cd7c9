#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>

#include "core/crypto/aes.hpp"
#include "core/crypto/hmac.hpp"
#include "core/io/file_tree.hpp"

// AES-256-CBC over a whole file, in each of the layouts that the app may have used.

namespace haul::onepile {

inline constexpr std::size_t kKeySize = 32;
/// The most that is enciphered in one step.
inline constexpr std::size_t kPiece = 256 << 10;

/// Where the parts of an encrypted file lie.
struct Layout {
  enum class Iv : std::uint8_t { stored, zero, derived };
  enum class Mac : std::uint8_t { none, in_front, last };

  std::string_view name;
  Iv iv = Iv::stored;
  Mac mac = Mac::none;
  std::size_t iv_at = 0, mac_at = 0, data_at = 0;

  /// Empty if a file of that size cannot have this layout.
  std::optional<std::uint64_t> data_size(std::uint64_t file_size) const;
};

/// The first is the one that we write.
inline constexpr std::array<Layout, 6> kLayouts = {{
    {.name = "iv-data-mac", .mac = Layout::Mac::last, .data_at = 16},
    {.name = "iv-data", .data_at = 16},
    {.name = "mac-iv-data", .mac = Layout::Mac::in_front, .iv_at = 32, .data_at = 48},
    {.name = "iv-mac-data", .mac = Layout::Mac::in_front, .mac_at = 16, .data_at = 48},
    {.name = "zero-iv", .iv = Layout::Iv::zero},
    {.name = "derived-iv", .iv = Layout::Iv::derived},
}};

/// Encrypts and decrypts files of one layout under one key. It checks no MAC.
class Cipher {
 public:
  /// `derived` are the 64 bytes that come from the password.
  Cipher(const Layout& layout, std::string_view key, std::string_view derived);

  const Layout& layout() const { return layout_; }
  /// Fills `blocks`, a whole number of them, from the block-aligned `offset` of the padded text.
  void decrypt(File& file, std::uint64_t offset, std::span<char> blocks) const;
  /// `output` has the size of `blocks`, a whole number of them.
  void encrypt(std::string_view iv, std::string_view blocks, std::span<char> output) const {
    encryption_.apply(iv, blocks, output);
  }
  /// Empty if each file has its own.
  std::string_view fixed_iv() const { return fixed_iv_.view(); }
  /// Empty if the file's size or its padding does not fit.
  std::optional<std::uint64_t> plain_size(File& file) const;

 private:
  Layout layout_;
  Aes encryption_, decryption_;
  Secret fixed_iv_;
};

/// The size of `padded` less its PKCS#7 padding; empty if it has none.
std::optional<std::size_t> unpadded_size(std::string_view padded);

/// One guess at how the 32 extra bytes of a layout are computed.
struct MacRule {
  Hmac hmac;
  bool covers_iv = true;

  bool fits(const Layout& layout, File& file) const;
};

/// How a workspace's files are encrypted.
struct Variant {
  Cipher cipher;
  std::optional<MacRule> mac;

  /// The plain contents. Throws a Failure that names `path`; with a MAC, before it decrypts.
  static std::unique_ptr<File> open(std::shared_ptr<const Variant> variant,
                                    std::unique_ptr<File> stored, std::string_view path);
};

}  // namespace haul::onepile
