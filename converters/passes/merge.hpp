#pragma once

#include <cstddef>
#include <vector>

#include "core/model/database.hpp"

namespace haul {

struct Merged {
  Database database;                 ///< Of one transaction.
  std::vector<std::size_t> only_in;  ///< For each input, the records kept that no other has.
  std::size_t overruled = 0;         ///< Records that one input has and another deleted later.
};

/// Of two versions of a record, keeps the one changed later, and on a tie the later input's. A
/// still later deletion in any input's history wins, unless an input has undone it since. With
/// `include_deleted`, the deleted records are recovered instead.
Merged merge(const std::vector<Database>& inputs, bool include_deleted = false);

}  // namespace haul
