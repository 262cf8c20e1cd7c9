#pragma once

#include <vector>

#include "core/model/database.hpp"
#include "core/value/id_table.hpp"

namespace haul {

/// Lets copies of a database share the records that they have in common, so that a pile of backups
/// takes little more memory than one, and equal records are known at a glance.
class SharedRecords {
 public:
  /// Replaces each version of a record with an equal one that an earlier database had.
  void share(Database& database);

 private:
  IdTable<std::vector<Record>> versions_;
};

}  // namespace haul
