#pragma once

#include <memory>
#include <string_view>

#include "core/crypto/aes.hpp"
#include "core/crypto/hmac.hpp"
#include "core/io/stream.hpp"

namespace haul::onepile {

/// The keys of the variant that we write: the halves of 64 derived bytes.
struct SealingKeys {
  explicit SealingKeys(std::string_view derived);

  Aes aes;
  Hmac hmac;
};

/// Writes a fresh IV, the ciphertext, and the MAC of both, to `stored`.
std::unique_ptr<Sink> seal(std::unique_ptr<Sink> stored, std::shared_ptr<const SealingKeys> keys);

}  // namespace haul::onepile
