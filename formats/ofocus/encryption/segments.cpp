#include "formats/ofocus/encryption/segments.hpp"

#include <algorithm>
#include <optional>

#include "core/crypto/authentication.hpp"
#include "core/io/piecewise.hpp"
#include "formats/ofocus/encryption/big_endian.hpp"

namespace haul::ofocus {
namespace {

constexpr std::string_view kMagic{"OmniFileEncryption\0\0", 20};
constexpr std::string_view kPreReleaseMagic{"OmniFileStore encryption\0STRAWMAN-6", 35};
constexpr std::size_t kLongestHeader = 128;
constexpr std::size_t kLengthSize = 2;

constexpr std::size_t kIvSize = 12;
constexpr std::size_t kSegmentMacSize = 20;
constexpr std::size_t kOverhead = kIvSize + kSegmentMacSize;
constexpr std::size_t kSegment = 65536;
constexpr std::size_t kStoredSegment = kOverhead + kSegment;
constexpr std::size_t kFileMacSize = 32;

std::size_t aligned(std::size_t size) {
  return (size + Aes::kBlock - 1) / Aes::kBlock * Aes::kBlock;
}

void apply_cipher(const FileKey& key, std::string_view iv, std::span<char> data) {
  key.cipher.apply(std::string(iv) + to_big_endian(0, 4), {data.data(), data.size()}, data);
}

std::string segment_mac(const FileKey& key, std::string_view iv, std::uint64_t index,
                        std::string_view ciphertext) {
  const Digest mac = key.mac.of({iv, to_big_endian(index, 4), ciphertext});
  return std::string(mac.view().substr(0, kSegmentMacSize));
}

Digest file_mac(const FileKey& key, std::string_view segment_macs) {
  return key.mac.of({"\1", segment_macs});
}

class DecryptedFile : public PiecewiseFile {
 public:
  DecryptedFile(std::unique_ptr<File> stored, const KeySlots& slots, std::string_view path)
      : PiecewiseFile(path), stored_(std::move(stored)) {
    read_header(slots);
    if (stored_->size() < header_size_ + kFileMacSize) fail(kWrongMac);
    body_size_ = stored_->size() - header_size_ - kFileMacSize;
    const std::uint64_t last = body_size_ % kStoredSegment;
    if (last > 0 && last < kOverhead) fail(kWrongMac);
    count_ = body_size_ / kStoredSegment + (last > 0 ? 1 : 0);
    check_file_mac();
    // No read would ever reach an empty segment.
    if (last == kOverhead) load(count_ - 1);
  }

  std::uint64_t size() const override { return body_size_ - count_ * kOverhead; }
  std::uint64_t packed_size() const override { return stored_->packed_size(); }

 private:
  std::size_t read_some(std::uint64_t offset, std::span<char> buffer) override {
    if (loaded_ != offset / kSegment) load(offset / kSegment);
    return segment_.copy(buffer.data(), buffer.size(), kOverhead + offset % kSegment);
  }

  void read_header(const KeySlots& slots) {
    const std::string start = read_start(*stored_, kLongestHeader);
    const std::string_view magic = start.starts_with(kMagic) ? kMagic : kPreReleaseMagic;
    if (!start.starts_with(magic)) fail("its header is damaged, or of a version unknown to us");
    const std::string_view header = start;
    const std::size_t info_start = magic.size() + kLengthSize;
    const std::size_t info_end =
        info_start + from_big_endian(header.substr(magic.size(), kLengthSize));
    header_size_ = aligned(info_end);
    if (header_size_ > header.size() || header.find_first_not_of('\0', info_end) < header_size_) {
      fail("its header is damaged");
    }
    try {
      key_ = slots.key_for(header.substr(info_start, info_end - info_start));
    } catch (const Malformed& error) {
      fail(error.what());
    }
  }

  void check_file_mac() {
    for (std::uint64_t index = 0; index < count_; ++index) {
      macs_.resize(macs_.size() + kSegmentMacSize);
      stored_->read_at(header_size_ + index * kStoredSegment + kIvSize,
                       std::span(macs_).last(kSegmentMacSize));
    }
    Digest stated;
    stored_->read_at(header_size_ + body_size_, stated.bytes);
    if (!same_secret(stated.view(), file_mac(*key_, macs_).view())) fail(kWrongMac);
  }

  void load(std::uint64_t index) {
    loaded_.reset();
    segment_.resize(std::min<std::uint64_t>(kStoredSegment, body_size_ - index * kStoredSegment));
    stored_->read_at(header_size_ + index * kStoredSegment, segment_);
    const std::string_view stored = segment_;
    const std::string_view iv = stored.substr(0, kIvSize);
    // Against the MAC that the file's MAC vouched for, in case the file has changed since.
    if (!same_secret(segment_mac(*key_, iv, index, stored.substr(kOverhead)),
                     std::string_view(macs_).substr(index * kSegmentMacSize, kSegmentMacSize))) {
      fail(kWrongMac);
    }
    apply_cipher(*key_, iv, std::span(segment_).subspan(kOverhead));
    loaded_ = index;
  }

  [[noreturn]] void fail(std::string_view cause) const {
    throw Failure(not_authentic(path(), cause));
  }

  std::unique_ptr<File> stored_;
  std::shared_ptr<const FileKey> key_;
  std::size_t header_size_ = 0;
  std::uint64_t body_size_ = 0;
  std::uint64_t count_ = 0;
  std::string macs_;
  std::string segment_;
  std::optional<std::uint64_t> loaded_;
};

class EncryptingSink : public Sink {
 public:
  EncryptingSink(std::unique_ptr<Sink> stored, const KeySlots& slots, const std::string& key_info)
      : stored_(std::move(stored)), key_(slots.key_for(key_info)) {
    std::string header =
        std::string(kMagic) + to_big_endian(key_info.size(), kLengthSize) + key_info;
    header.resize(aligned(header.size()));
    stored_->write(header);
  }

  void write(std::string_view bytes) override {
    while (!bytes.empty()) {
      if (segment_.size() == kStoredSegment) seal_segment();
      const std::string_view piece = bytes.substr(0, kStoredSegment - segment_.size());
      segment_ += piece;
      bytes.remove_prefix(piece.size());
    }
  }

  /// An empty file gets one empty segment, the only form that both of Omni's readers take.
  void close() override {
    seal_segment();
    stored_->write(file_mac(*key_, macs_).view());
    stored_->close();
  }

 private:
  void seal_segment() {
    const std::string iv = random_bytes(kIvSize);
    apply_cipher(*key_, iv, std::span(segment_).subspan(kOverhead));
    const std::string mac = segment_mac(*key_, iv, macs_.size() / kSegmentMacSize,
                                        std::string_view(segment_).substr(kOverhead));
    segment_.replace(0, kOverhead, iv + mac);
    stored_->write(segment_);
    segment_.resize(kOverhead);
    macs_ += mac;
  }

  std::unique_ptr<Sink> stored_;
  std::shared_ptr<const FileKey> key_;
  std::string segment_ = std::string(kOverhead, '\0');
  std::string macs_;
};

}  // namespace

bool has_magic(File& file) {
  const std::string start = read_start(file, kPreReleaseMagic.size());
  return start.starts_with(kMagic) || start == kPreReleaseMagic;
}

bool looks_encrypted(File& file) {
  return has_magic(file) || read_start(file, kMagic.size()).find("crypt") != std::string::npos;
}

std::unique_ptr<File> decrypt_file(std::unique_ptr<File> stored, const KeySlots& slots,
                                   std::string_view path) {
  return std::make_unique<DecryptedFile>(std::move(stored), slots, path);
}

std::unique_ptr<Sink> encrypt_file(std::unique_ptr<Sink> stored, const KeySlots& slots,
                                   std::uint16_t slot) {
  return std::make_unique<EncryptingSink>(std::move(stored), slots, to_big_endian(slot, 2));
}

}  // namespace haul::ofocus
