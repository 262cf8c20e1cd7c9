#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include "core/finding.hpp"
#include "core/io/file_tree.hpp"

namespace haul {

class ZipArchive;

/// A zip, read in place. Safe to use from several threads. Damage (cut short, not a zip, a bad CRC,
/// a size that lies) is thrown as a Failure of `unreadable-file`; a Failure of the file passes
/// through.
class ZipReader {
 public:
  struct Entry {
    std::string name;  ///< UTF-8, but otherwise as stored: not to be trusted as a path.
    std::uint64_t size = 0;
    std::uint64_t packed_size = 0;  ///< What it takes on disk, also through an outer zip.
    std::uint32_t crc = 0;
    std::int64_t modified = 0;  ///< Its wall-clock time in the system's zone, as Unix seconds.

    bool is_folder() const { return name.ends_with('/'); }
  };

  /// `path` names the zip in messages.
  ZipReader(std::unique_ptr<File> file, std::string path);

  const std::vector<Entry>& entries() const;
  /// Adds a `repeated-key` warning for each name that several files in the zip have.
  void report_repeated_names(Findings& findings) const;
  /// Unpacks a whole entry into `contents`, which has exactly its size.
  void read(std::size_t entry, std::span<char> contents) const;
  /// Streams an entry. The source keeps the zip open, and checks the size and CRC before it hands
  /// over the last bytes.
  std::unique_ptr<Source> open(std::size_t entry) const;

  /// The same zip, under another name in messages.
  ZipReader renamed(std::string path) const;

 private:
  std::shared_ptr<ZipArchive> archive_;
  std::string path_;
};

/// Whether the file begins as a zip does, whatever follows.
bool starts_as_zip(File& file);

}  // namespace haul
