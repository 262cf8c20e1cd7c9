#pragma once

#include <algorithm>

#include "converters/passes/join/join.hpp"
#include "converters/passes/join/parts.hpp"

namespace haul {

/// The conflict between two versions of a record that differ in this part.
inline Conflict conflict_over(const Part& part, const Record& kept, const Record& overruled) {
  if (part.field == Field::custom && !part.path.empty()) {
    return {kept, part.path[0], value_of(kept, part), value_of(overruled, part)};
  }
  const FieldSet differing = group_of(part.field) & kept.differences(overruled);
  const Field field = differing.empty() ? part.field : *differing.begin();
  return {kept, name_of(field), kept[field], overruled[field]};
}

/// A delete against an edit, or against something that was put into the record.
inline Conflict conflict_over_life(const Record& record, bool survives) {
  return {.record = record, .survives = survives};
}

inline void sort_by_record(std::vector<Conflict>& conflicts) {
  std::stable_sort(conflicts.begin(), conflicts.end(), [](const Conflict& a, const Conflict& b) {
    return a.record.id() < b.record.id();
  });
}

}  // namespace haul
