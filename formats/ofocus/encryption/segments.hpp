#pragma once

#include <memory>
#include <string_view>

#include "core/io/file_tree.hpp"
#include "formats/ofocus/encryption/key_slots.hpp"

// An encrypted file: a header that names the key, segments of 64 KiB that each have an IV and a
// MAC, and a MAC of those MACs.

namespace haul::ofocus {

/// Whether the file begins as an encrypted one does.
bool has_magic(File& file);
/// Whether it does so, or could be of a later version.
bool looks_encrypted(File& file);

/// The plain contents. The MAC of the whole is checked now, and that of each segment before any of
/// it is handed over. Either may throw a Failure of `authentication-failed` that names `path`.
std::unique_ptr<File> decrypt_file(std::unique_ptr<File> stored, const KeySlots& slots,
                                   std::string_view path);

/// Encrypts into `stored` under the file key in that slot.
std::unique_ptr<Sink> encrypt_file(std::unique_ptr<Sink> stored, const KeySlots& slots,
                                   std::uint16_t slot);

}  // namespace haul::ofocus
