#pragma once

#include <string>
#include <vector>

#include "converters/host.hpp"
#include "converters/input/open_input.hpp"
#include "converters/output/memory.hpp"
#include "converters/passes/diff.hpp"
#include "converters/passes/join/join.hpp"
#include "core/io/disk.hpp"

namespace haul {

struct SyncRequest {
  InputRequest inputs;   ///< Two.
  bool live = false;     ///< Write to a side that its app seems to be using.
  bool force = false;    ///< Go on past a mass deletion, or a clock that is far ahead.
  bool strict = false;   ///< Write nothing if there is a conflict.
  bool dry_run = false;  ///< Do all the work, and keep none of it.
  std::string memory_folder = usual_memory_folder();
  Disk* disk = &Disk::real();
};

struct Synced {
  struct Side {
    OpenInput input;
    Difference difference;  ///< What the run does to its records.
    bool has_grown = false;
    std::vector<std::string> added;  ///< The new files in a folder. One file is written anew.
    std::size_t files = 0;           ///< Their number, also if the run is refused.
  };

  std::vector<Side> sides;
  JoinReport report;
  std::vector<Record> records;  ///< Those that both sides end with.
  bool refused = false;         ///< Nothing was written; the host has a `would-lose-data`.
};

/// Gives each side what only the other has. Throws a Failure or Damaged. Wherever it stops, both
/// sides are sound, and the next run finishes the job.
Synced sync_copies(const SyncRequest& request, Host& host);

}  // namespace haul
