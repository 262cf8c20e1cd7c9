#include "core/zip/deflate.hpp"

#include <libdeflate.h>

#define ZLIB_CONST
#include <zlib.h>

#include <new>
#include <stdexcept>

namespace haul {
namespace {

libdeflate_compressor& compressor() {
  thread_local const std::unique_ptr<libdeflate_compressor, decltype(&libdeflate_free_compressor)>
      instance(libdeflate_alloc_compressor(1), libdeflate_free_compressor);
  if (!instance) throw std::bad_alloc();
  return *instance;
}

bool is_worth_compressing(std::string_view piece) {
  const std::string_view sample = piece.substr(piece.size() / 2, 2048);
  return Deflated(sample).bytes().size() < sample.size() * 9 / 10;
}

}  // namespace

std::uint32_t update_crc(std::uint32_t crc, std::string_view bytes) {
  // Given a null pointer, libdeflate would start afresh.
  return bytes.empty() ? crc : libdeflate_crc32(crc, bytes.data(), bytes.size());
}

std::uint32_t join_crcs(std::uint32_t first, std::uint32_t second, std::size_t second_size) {
  return static_cast<std::uint32_t>(
      crc32_combine(first, second, static_cast<z_off_t>(second_size)));
}

std::string uncompressed_blocks(std::string_view bytes) {
  std::string blocks;
  blocks.reserve(bytes.size() + bytes.size() / 8192 + 5);
  while (!bytes.empty()) {
    const std::string_view block = bytes.substr(0, 0xFFFF);
    blocks += '\0';
    for (const std::size_t length : {block.size(), ~block.size()}) {
      blocks += static_cast<char>(length);
      blocks += static_cast<char>(length >> 8);
    }
    blocks += block;
    bytes.remove_prefix(block.size());
  }
  return blocks;
}

Deflated::Deflated(std::string_view contents)
    : room_(libdeflate_deflate_compress_bound(&compressor(), contents.size())) {
  size_ = libdeflate_deflate_compress(&compressor(), contents.empty() ? "" : contents.data(),
                                      contents.size(), room_.span().data(), room_.span().size());
  if (size_ == 0) throw std::logic_error("libdeflate passed its own bound");
}

StreamDeflater::StreamDeflater() : stream_(std::make_unique<z_stream>()) {
  constexpr int kMemoryLevel = 8;
  if (deflateInit2(stream_.get(), Z_BEST_SPEED, Z_DEFLATED, -MAX_WBITS, kMemoryLevel,
                   Z_DEFAULT_STRATEGY) != Z_OK) {
    throw std::bad_alloc();
  }
}

StreamDeflater::~StreamDeflater() { deflateEnd(stream_.get()); }

std::string_view StreamDeflater::pack(std::string_view piece) {
  if (is_worth_compressing(piece)) {
    compress(piece);
  } else {
    packed_ = uncompressed_blocks(piece);
  }
  return packed_;
}

void StreamDeflater::compress(std::string_view piece) {
  constexpr std::size_t kFlushMarker = 16;
  packed_.resize(deflateBound(stream_.get(), piece.size()) + kFlushMarker);
  stream_->next_in = reinterpret_cast<const Bytef*>(piece.data());
  stream_->avail_in = static_cast<uInt>(piece.size());
  stream_->next_out = reinterpret_cast<Bytef*>(packed_.data());
  stream_->avail_out = static_cast<uInt>(packed_.size());
  // A full flush ends on a byte and forgets what came before, so stored blocks may follow.
  if (deflate(stream_.get(), Z_FULL_FLUSH) != Z_OK || stream_->avail_out == 0) {
    throw std::logic_error("zlib passed its own bound");
  }
  packed_.resize(packed_.size() - stream_->avail_out);
}

}  // namespace haul
