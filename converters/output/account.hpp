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
};

/// Adds up the records written, those that were `withheld` from the writer, the losses that follow
/// from the abilities and those that the writer reports.
Account settle_account(const Database& database, const Tally& withheld, const Abilities& abilities,
                       Writing writing);

}  // namespace haul
