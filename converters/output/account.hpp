#pragma once

#include <cstddef>
#include <map>
#include <vector>

#include "core/format.hpp"

namespace haul {

/// What became of a database. For each kind, read = written + lost whole.
struct Account {
  KindCounts read;
  KindCounts written;
  Tally lost;
  Tally carried;
  std::vector<Writing::Rename> renamed;
  Findings findings;
  bool inexact = false;  ///< Something was lost in reading, which only a finding names.
  bool refused = false;  ///< A strict request met a loss, so nothing was written.
};

/// Adds up the records written, those that were `withheld` from the writer, the losses that follow
/// from the abilities and those that the writer reports. A record that the writer neither wrote nor
/// reported is counted as lost, with a warning.
Account settle_account(const Database& database, const Tally& withheld, const Abilities& abilities,
                       Writing writing);

}  // namespace haul
