#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <vector>

#include "core/finding.hpp"
#include "core/model/database.hpp"

namespace haul {

/// Which state of the inputs a conversion writes. The passes run in this order, with the merge of
/// several inputs after `at`.
struct Selection {
  std::optional<Time> at;
  bool include_deleted = false;
  bool open_only = false;
  bool flatten = false;
};

struct Selected {
  Database database;
  std::vector<std::size_t> only_in;  ///< For each input of a merge; see Merged.
  std::size_t overruled = 0;         ///< See Merged.
  /// Whether the records may differ from the input's. If so, `findings` has their references
  /// checked anew, and what was found of the inputs' references no longer holds.
  bool altered = false;
  Findings findings;
};

/// `names` are the inputs', for messages. Throws a Failure of `before-history` or `limit-exceeded`.
Selected select_state(std::vector<Database> inputs, const std::vector<std::string>& names,
                      const Selection& selection);

}  // namespace haul
