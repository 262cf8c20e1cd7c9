#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <string>
#include <string_view>

#include "core/io/bytes.hpp"

struct z_stream_s;

// Raw deflate (RFC 1951), tuned for speed rather than size.

namespace haul {

std::uint32_t update_crc(std::uint32_t crc, std::string_view bytes);
/// The CRC of two texts together.
std::uint32_t join_crcs(std::uint32_t first, std::uint32_t second, std::size_t second_size);

/// The bytes as they are, in blocks that other blocks may follow.
std::string uncompressed_blocks(std::string_view bytes);

/// A whole buffer, deflated.
class Deflated {
 public:
  explicit Deflated(std::string_view contents);
  std::string_view bytes() const { return room_.view().substr(0, size_); }

 private:
  Bytes room_;
  std::size_t size_ = 0;
};

/// Deflates a stream piece by piece. A piece that will not shrink, such as part of a photo, is
/// stored without the effort of trying.
class StreamDeflater {
 public:
  /// Follows the last piece: an empty stored block that is marked as final.
  static constexpr std::string_view kEnd{"\1\0\0\xFF\xFF", 5};

  StreamDeflater();
  ~StreamDeflater();
  StreamDeflater(const StreamDeflater&) = delete;
  StreamDeflater& operator=(const StreamDeflater&) = delete;

  /// Whole blocks, valid until the next call.
  std::string_view pack(std::string_view piece);

 private:
  void compress(std::string_view piece);

  std::unique_ptr<z_stream_s> stream_;
  std::string packed_;
};

}  // namespace haul
