#pragma once

#include <string>

#include "converters/convert.hpp"

namespace haul {

struct ArchiveRequest {
  InputRequest inputs;  ///< An origin may be a folder of backups.
  std::string path;
  bool dry_run = false;
};

struct Archived {
  Conversion conversion;  ///< Its account is empty if there was nothing to write.
  std::size_t added = 0;  ///< Transactions.
  bool is_new = false;
  bool has_changed = false;
};

/// Adds the inputs to the lasting archive at `path`, or creates it. Runs on one archive take turns.
/// Throws a Failure or Damaged, and then the archive is as it was.
Archived archive_copies(ArchiveRequest request, Host& host);

}  // namespace haul
