#pragma once

#include <memory>
#include <string_view>

#include "core/io/stream.hpp"
#include "formats/onepile/encryption/cipher.hpp"

namespace haul::onepile {

/// The variant that we write, whose keys are the halves of 64 derived bytes.
std::shared_ptr<const Variant> our_variant(std::string_view derived);

/// Encrypts into `stored`. If the variant's layout has a MAC, it must have a rule for that. Where
/// the MAC goes in front, the ciphertext is held in memory until the end.
std::unique_ptr<Sink> seal(std::unique_ptr<Sink> stored, std::shared_ptr<const Variant> variant);

}  // namespace haul::onepile
