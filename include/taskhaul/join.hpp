#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <vector>

#include "taskhaul/record.hpp"

namespace taskhaul {

/// Two copies disagreed, and neither had seen the other's edit.
struct Conflict {
  std::string id, title;
  std::string field;            ///< Empty for a delete against an edit.
  std::string kept, overruled;  ///< The field's two values, as JSON.
};

/// The times between which history is missing.
struct Gap {
  std::optional<Time> after, before;
};

/// What became of the differences between copies.
struct JoinReport {
  std::vector<Conflict> conflicts;
  std::vector<Record> left_out;  ///< Some copy holds them, but a later delete removed them.
  std::vector<Record> revived;   ///< Kept, although a later copy of their database lacks them.
  std::size_t superseded = 0;    ///< Records of which a whole version won, as history cannot tell.
  std::vector<Gap> gaps;
};

}  // namespace taskhaul
