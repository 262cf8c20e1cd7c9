#pragma once

#include <vector>

#include "core/model/record.hpp"

namespace haul {

/// The unit in which edits merge. Most fields are one part each. Fields that only make sense
/// together are one part, such as a note and its styles. Each tag, each custom key and each key of
/// a remainder is a part of its own.
struct Part {
  Field field;             ///< Of a group, the first.
  std::vector<Text> path;  ///< The tag or the keys; for `tags` without one, their order.

  /// Whether a person would notice its loss. Only such parts can conflict.
  bool matters() const;

  bool operator==(const Part&) const = default;
};

/// The fields that go with a part's first.
FieldSet group_of(Field field);

/// Whether two versions agree but for their remainders.
inline bool same_content(const Record& a, const Record& b) {
  return (a.differences(b) - FieldSet{Field::extra}).empty();
}

std::vector<Part> differing_parts(const Record& a, const Record& b);

/// Null if the record does not have it, or is no record.
Value value_of(const Record& record, const Part& part);

void copy_part(const Record& from, const Part& part, Record::Draft& to);

/// `record` with the edit that led from `before` to `after`.
Record patched(const Record& record, const Record& before, const Record& after);

bool differ_in_what_matters(const Record& a, const Record& b);

}  // namespace haul
