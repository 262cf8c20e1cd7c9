#include "core/crypto/aes.hpp"

#include <fmt/format.h>
#include <openssl/crypto.h>

#include <map>

#include "core/crypto/context_pool.hpp"

namespace haul {
namespace {

using namespace openssl;

constexpr std::size_t kWrapCheck = 8;

const EVP_CIPHER* algorithm(std::string_view mode, std::size_t key_size) {
  // OpenSSL cleans up at exit, so it must start before `fetched` in order to end after it.
  check(OPENSSL_init_crypto(OPENSSL_INIT_LOAD_CONFIG, nullptr) == 1);
  static std::mutex mutex;
  static std::map<std::string, Handle<EVP_CIPHER>> fetched;
  const std::string name = fmt::format("AES-{}-{}", key_size * 8, mode);
  const std::lock_guard lock(mutex);
  Handle<EVP_CIPHER>& cipher = fetched[name];
  if (!cipher) cipher.reset(checked(EVP_CIPHER_fetch(nullptr, name.c_str(), nullptr)));
  return cipher.get();
}

Handle<EVP_CIPHER_CTX> keyed_context(std::string_view mode, std::string_view key, bool encrypt) {
  Handle<EVP_CIPHER_CTX> context(checked(EVP_CIPHER_CTX_new()));
  check(EVP_CipherInit_ex2(context.get(), algorithm(mode, key.size()), bytes_of(key), nullptr,
                           encrypt ? 1 : 0, nullptr) == 1);
  return context;
}

/// Whether exactly `size` bytes came out.
bool run(EVP_CIPHER_CTX* context, std::string_view input, char* output, std::size_t size) {
  int written = 0;
  return EVP_CipherUpdate(context, bytes_at(output), &written, bytes_of(input), length_of(input)) ==
             1 &&
         static_cast<std::size_t>(written) == size;
}

}  // namespace

struct Aes::State {
  Mode mode = Mode::ctr;
  Secret key;
  ContextPool<EVP_CIPHER_CTX> contexts;
};

Aes::Aes(Mode mode, std::string_view key) : state_(std::make_unique<State>()) {
  state_->mode = mode;
  state_->key = Secret(key);
}

Aes::Aes(Aes&& other) noexcept = default;
Aes::~Aes() = default;

void Aes::apply(std::string_view iv, std::string_view input, std::span<char> output) const {
  if (iv.size() != kBlock || output.size() != input.size()) {
    throw std::invalid_argument("AES was given a buffer of the wrong size");
  }
  if (input.empty()) return;
  Handle<EVP_CIPHER_CTX> context = state_->contexts.take();
  if (!context) {
    context = keyed_context(state_->mode == Mode::ctr ? "CTR" : "CBC", state_->key.view(),
                            state_->mode != Mode::cbc_decrypt);
    check(EVP_CIPHER_CTX_set_padding(context.get(), 0) == 1);
  }
  constexpr int kSameDirection = -1;
  check(EVP_CipherInit_ex2(context.get(), nullptr, nullptr, bytes_of(iv), kSameDirection,
                           nullptr) == 1);
  check(run(context.get(), input, output.data(), output.size()));
  state_->contexts.give_back(std::move(context));
}

std::string wrap_keys(std::string_view wrapping_key, std::string_view keys) {
  std::string wrapped(keys.size() + kWrapCheck, '\0');
  check(run(keyed_context("WRAP", wrapping_key, true).get(), keys, wrapped.data(), wrapped.size()));
  return wrapped;
}

std::optional<Secret> unwrap_keys(std::string_view wrapping_key, std::string_view wrapped) {
  if (wrapped.size() < 3 * kWrapCheck || wrapped.size() % kWrapCheck != 0) return std::nullopt;
  // OpenSSL may use as much room as the input takes, and a block more.
  Secret keys(wrapped.size() + kWrapCheck);
  const std::size_t size = wrapped.size() - kWrapCheck;
  if (!run(keyed_context("WRAP", wrapping_key, false).get(), wrapped, keys.bytes().data(), size)) {
    ERR_clear_error();
    return std::nullopt;
  }
  keys.truncate(size);
  return keys;
}

}  // namespace haul
