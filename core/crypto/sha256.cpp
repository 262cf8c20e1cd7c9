#include "core/crypto/sha256.hpp"

#include <algorithm>

#include "core/crypto/openssl.hpp"
#include "core/text/encoding.hpp"

namespace haul {
namespace {

/// Fetched once: looking it up for each digest costs more than hashing a small file.
const EVP_MD* algorithm() {
  static const EVP_MD* const fetched = EVP_MD_fetch(nullptr, "SHA256", nullptr);
  return fetched;
}

}  // namespace

struct Sha256::Context {
  std::unique_ptr<EVP_MD_CTX, decltype(&EVP_MD_CTX_free)> handle{EVP_MD_CTX_new(), EVP_MD_CTX_free};

  void restart() const {
    openssl::check(handle && EVP_DigestInit_ex2(handle.get(), algorithm(), nullptr) == 1);
  }
};

/// OpenSSL's decoder is lax, but many times quicker than libsodium's constant-time one.
std::optional<Digest> Digest::from_usual_base64(std::string_view text) {
  constexpr int kLetters = 44;
  std::array<char, 33> decoded{};
  if (text.size() != kLetters || text.find('=') != kLetters - 1 ||
      EVP_DecodeBlock(openssl::bytes_at(decoded.data()), openssl::bytes_of(text), kLetters) !=
          std::ssize(decoded) ||
      decoded.back() != 0) {
    return std::nullopt;
  }
  Digest digest;
  std::copy_n(decoded.begin(), digest.bytes.size(), digest.bytes.begin());
  return digest;
}

std::string Digest::hex() const { return to_hex(view()); }

Sha256::Sha256() : context_(std::make_unique<Context>()) { context_->restart(); }

Sha256::~Sha256() = default;

void Sha256::update(std::string_view bytes) {
  openssl::check(EVP_DigestUpdate(context_->handle.get(), bytes.data(), bytes.size()) == 1);
}

Digest Sha256::finish() {
  Digest digest;
  unsigned char* out = openssl::bytes_at(digest.bytes.data());
  openssl::check(EVP_DigestFinal_ex(context_->handle.get(), out, nullptr) == 1);
  context_->restart();
  return digest;
}

Digest sha256(std::string_view bytes) {
  thread_local Sha256 hash;
  hash.update(bytes);
  return hash.finish();
}

}  // namespace haul
