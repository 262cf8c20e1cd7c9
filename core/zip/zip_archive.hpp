#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <mutex>
#include <string>
#include <string_view>
#include <vector>

#include "core/zip/zip_reader.hpp"

struct zip;

namespace haul {

/// libzip's view of a File: the directory, and each entry's bytes as they are packed. libzip is not
/// thread-safe, so every call to it is made under this object's lock.
class ZipArchive : public std::enable_shared_from_this<ZipArchive> {
 public:
  struct Packing {
    std::uint64_t size = 0;  ///< Of what `open_packed` gives.
    bool deflated = false;   ///< If not, `open_packed` gives the contents.
  };

  ZipArchive(std::unique_ptr<File> file, const std::string& path);
  ~ZipArchive();

  const std::vector<ZipReader::Entry>& entries() const { return entries_; }
  const Packing& packing(std::size_t entry) const { return packings_[entry]; }
  /// `name` stands for the entry in messages.
  std::unique_ptr<Source> open_packed(std::size_t entry, std::string_view name);

 private:
  class Feed;
  class PackedSource;
  struct Discard {
    void operator()(zip* archive) const;
  };

  void read_directory(const std::string& path, std::uint64_t size_on_disk);
  [[noreturn]] void fail(std::string_view name, int error);

  std::mutex mutex_;
  std::unique_ptr<Feed> feed_;
  std::unique_ptr<zip, Discard> archive_;
  std::vector<ZipReader::Entry> entries_;
  std::vector<Packing> packings_;
};

}  // namespace haul
