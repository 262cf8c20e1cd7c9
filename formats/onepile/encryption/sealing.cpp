#include "formats/onepile/encryption/sealing.hpp"

#include <algorithm>
#include <array>
#include <optional>
#include <string>

namespace haul::onepile {
namespace {

class SealingSink : public Sink {
 public:
  SealingSink(std::unique_ptr<Sink> stored, std::shared_ptr<const Variant> variant)
      : stored_(std::move(stored)),
        variant_(std::move(variant)),
        layout_(variant_->cipher.layout()) {
    if (layout_.iv == Layout::Iv::stored) first_iv_ = random_bytes(Aes::kBlock);
    if (variant_->mac) {
      mac_.emplace(variant_->mac->hmac);
      if (variant_->mac->covers_iv) mac_->update(first_iv_);
    }
    if (layout_.mac != Layout::Mac::in_front) stored_->write(first_iv_);
    iv_ = first_iv_;
  }
  // The password itself is sealed once, and its last bytes pass through `partial_`.
  ~SealingSink() override { wipe(partial_); }
  SealingSink(const SealingSink&) = delete;
  SealingSink& operator=(const SealingSink&) = delete;

  void write(std::string_view bytes) override {
    while (!bytes.empty()) {
      std::size_t taken = std::min(kPiece, bytes.size() - bytes.size() % Aes::kBlock);
      if (filled_ == 0 && taken > 0) {
        encrypt(bytes.substr(0, taken));
      } else {
        taken = bytes.copy(partial_.data() + filled_, Aes::kBlock - filled_);
        filled_ = (filled_ + taken) % Aes::kBlock;
        if (filled_ == 0) encrypt({partial_.data(), partial_.size()});
      }
      bytes.remove_prefix(taken);
    }
  }

  void close() override {
    const std::size_t padding = Aes::kBlock - filled_;
    write(std::string(padding, static_cast<char>(padding)));
    const std::string mac(mac_ ? mac_->finish().view() : std::string_view());
    if (layout_.mac == Layout::Mac::in_front) {
      stored_->write(layout_.mac_at < layout_.iv_at ? mac + first_iv_ : first_iv_ + mac);
      stored_->write(held_back_);
    } else {
      stored_->write(mac);
    }
    stored_->close();
  }

 private:
  void encrypt(std::string_view blocks) {
    const Cipher& cipher = variant_->cipher;
    ciphertext_.resize(blocks.size());
    cipher.encrypt(iv_.empty() ? cipher.fixed_iv() : iv_, blocks, ciphertext_);
    iv_.assign(ciphertext_, ciphertext_.size() - Aes::kBlock);
    if (mac_) mac_->update(ciphertext_);
    if (layout_.mac == Layout::Mac::in_front) {
      held_back_ += ciphertext_;
    } else {
      stored_->write(ciphertext_);
    }
  }

  std::unique_ptr<Sink> stored_;
  std::shared_ptr<const Variant> variant_;
  const Layout& layout_;
  std::optional<Hmac::Stream> mac_;
  std::string first_iv_, iv_;  // A fixed one is left out of both.
  std::array<char, Aes::kBlock> partial_{};
  std::size_t filled_ = 0;
  std::string ciphertext_, held_back_;
};

}  // namespace

std::shared_ptr<const Variant> our_variant(std::string_view derived) {
  return std::make_shared<Variant>(
      Variant{Cipher(kLayouts[0], derived.substr(0, kKeySize), derived),
              MacRule{Hmac(derived.substr(kKeySize))}});
}

std::unique_ptr<Sink> seal(std::unique_ptr<Sink> stored, std::shared_ptr<const Variant> variant) {
  return std::make_unique<SealingSink>(std::move(stored), std::move(variant));
}

}  // namespace haul::onepile
