#include "core/zip/zip_writer.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <vector>

#include "core/finding.hpp"
#include "core/io/piecewise.hpp"
#include "core/limits.hpp"
#include "core/parallel.hpp"
#include "core/zip/deflate.hpp"

// The records are those of PKWARE's APPNOTE.TXT, section 4.3.

namespace haul {
namespace {

// A field of all ones would announce Zip64.
constexpr std::uint64_t kMostBytes = 0xFFFF'FFFE;
constexpr std::uint32_t kMostEntries = 0xFFFE;
constexpr std::size_t kLongestName = 0xFFFF;
constexpr std::size_t kPiece = 256 << 10;

constexpr std::uint32_t kLocalHeader = 0x04034B50;
constexpr std::uint32_t kDataDescriptor = 0x08074B50;
constexpr std::uint32_t kDirectoryHeader = 0x02014B50;
constexpr std::uint32_t kDirectoryEnd = 0x06054B50;
constexpr std::uint16_t kVersion = 20;
constexpr std::uint16_t kMadeOnUnix = 3 << 8;
constexpr std::uint16_t kSizesFollowData = 1 << 3;
constexpr std::uint16_t kNameIsUtf8 = 1 << 11;
constexpr std::uint16_t kDeflated = 8;
constexpr std::uint32_t kNoonOfNewYear2001 = (21U << 25) | (1U << 21) | (1U << 16) | (12U << 11);
constexpr std::uint32_t kFileMode = 0100644U << 16;
constexpr std::uint32_t kFolderMode = 040755U << 16;

void put(std::string& out, std::uint64_t number, int bytes) {
  for (int i = 0; i < bytes; ++i) out += static_cast<char>(number >> (8 * i));
}

void check_fits(bool fits, std::string_view name) {
  if (fits) return;
  throw Failure({.code = Code::limit_exceeded,
                 .message = fmt::format("{} passes the limit of a zip without Zip64: under 4 GiB, "
                                        "and under 65,535 files.",
                                        name),
                 .advice = "Convert to a format that keeps attachments as plain files, such as "
                           "an archive."});
}

/// Deflated blocks that refer to nothing before them.
std::string pack_within_ratio(std::string_view piece, bool is_last) {
  // libdeflate is the quicker, but always ends the stream.
  const auto pack = [&](std::string_view bytes) {
    return std::string(is_last ? Deflated(bytes).bytes() : StreamDeflater().pack(bytes));
  };
  const std::size_t least = piece.size() / limits::kUnpackRatio + 1;
  std::string packed = pack(piece);
  if (packed.size() >= least || piece.empty()) return packed;
  return uncompressed_blocks(piece.substr(0, least)) + pack(piece.substr(least));
}

}  // namespace

struct ZipWriter::Header {
  std::string_view name;
  std::uint64_t offset = 0;
  std::uint16_t flags = 0;
  std::uint32_t crc = 0;
  std::uint64_t packed_size = 0;
  std::uint64_t size = 0;

  void put_sizes(std::string& out) const {
    put(out, crc, 4);
    put(out, packed_size, 4);
    put(out, size, 4);
  }

  /// The fields that the local header and the directory have in common.
  void put_description(std::string& out) const {
    const bool ascii =
        std::all_of(name.begin(), name.end(), [](char c) { return (c & 0x80) == 0; });
    put(out, kVersion, 2);
    put(out, ascii ? flags : flags | kNameIsUtf8, 2);
    put(out, kDeflated, 2);
    put(out, kNoonOfNewYear2001, 4);
    put_sizes(out);
    put(out, name.size(), 2);
    put(out, 0, 2);  // No extra field.
  }
};

void ZipWriter::add(std::string_view name, std::string_view contents) {
  check_fits(contents.size() <= kMostBytes, name);
  add_packed(name, contents, Deflated(contents).bytes());
}

std::uint64_t ZipWriter::add_document(std::string_view name, const Pieces& text) {
  struct Packed {
    std::string bytes;
    std::uint32_t crc;
    std::size_t size;
  };
  std::vector<Packed> pieces(text.count);
  parallel_for(text.count, [&](std::size_t i) {
    const std::string piece = text.render(i);
    pieces[i] = {pack_within_ratio(piece, i + 1 == text.count), update_crc(0, piece), piece.size()};
  });

  Header entry{.name = name, .offset = offset_};
  for (const Packed& piece : pieces) {
    entry.crc = join_crcs(entry.crc, piece.crc, piece.size);
    entry.packed_size += piece.bytes.size();
    entry.size += piece.size;
  }
  check_fits(entry.size <= kMostBytes, name);
  begin(entry);
  for (const Packed& piece : pieces) emit(piece.bytes, name);
  list(entry);
  return entry.size;
}

void ZipWriter::add_uncompressed(std::string_view name, std::string_view contents) {
  add_packed(name, contents, uncompressed_blocks(contents).append(StreamDeflater::kEnd));
}

void ZipWriter::add_packed(std::string_view name, std::string_view contents,
                           std::string_view packed) {
  const Header entry{.name = name,
                     .offset = offset_,
                     .crc = update_crc(0, contents),
                     .packed_size = packed.size(),
                     .size = contents.size()};
  begin(entry);
  emit(packed, name);
  list(entry);
}

void ZipWriter::add(std::string_view name, Source& contents, std::uint64_t size) {
  check_fits(size <= kMostBytes, name);
  std::string piece(std::min<std::uint64_t>(size + 1, kPiece), '\0');
  std::string_view filled(piece.data(), fill(contents, piece));
  if (filled.size() < piece.size()) return add(name, filled);

  Header entry{.name = name, .offset = offset_, .flags = kSizesFollowData};
  begin(entry);
  const std::uint64_t start = offset_;
  StreamDeflater deflater;
  for (; !filled.empty(); filled = {piece.data(), fill(contents, piece)}) {
    entry.crc = update_crc(entry.crc, filled);
    entry.size += filled.size();
    check_fits(entry.size <= kMostBytes, name);
    emit(deflater.pack(filled), name);
  }
  emit(StreamDeflater::kEnd, name);
  entry.packed_size = offset_ - start;

  std::string descriptor;
  put(descriptor, kDataDescriptor, 4);
  entry.put_sizes(descriptor);
  emit(descriptor, name);
  list(entry);
}

void ZipWriter::close() {
  const std::size_t directory_size = directory_.size();
  put(directory_, kDirectoryEnd, 4);
  put(directory_, 0, 4);  // All on one disk.
  put(directory_, count_, 2);
  put(directory_, count_, 2);
  put(directory_, directory_size, 4);
  put(directory_, offset_, 4);
  put(directory_, 0, 2);  // No comment.
  sink_.write(directory_);
  sink_.close();
}

void ZipWriter::begin(const Header& entry) {
  check_fits(count_ < kMostEntries && entry.name.size() <= kLongestName, entry.name.substr(0, 255));
  std::string header;
  put(header, kLocalHeader, 4);
  entry.put_description(header);
  header += entry.name;
  emit(header, entry.name);
}

void ZipWriter::emit(std::string_view bytes, std::string_view name) {
  offset_ += bytes.size();
  check_fits(offset_ <= kMostBytes, name);
  sink_.write(bytes);
}

void ZipWriter::list(const Header& entry) {
  put(directory_, kDirectoryHeader, 4);
  put(directory_, kMadeOnUnix | kVersion, 2);
  entry.put_description(directory_);
  put(directory_, 0, 6);  // No comment, the first disk, no internal attributes.
  put(directory_, entry.name.ends_with('/') ? kFolderMode : kFileMode, 4);
  put(directory_, entry.offset, 4);
  directory_ += entry.name;
  ++count_;
}

}  // namespace haul
