#include "converters/passes/remainders.hpp"

#include <atomic>

#include "converters/formats.hpp"
#include "converters/passes/rewrite.hpp"
#include "core/model/remainder.hpp"
#include "core/parallel.hpp"

namespace haul {
namespace {

/// Checking a mark costs the size of the value, so an edit of other fields is not looked at.
bool may_outdate(const Change& change) {
  const FieldSet edited = change.before.differences(change.after);
  if (edited.contains(Field::extra)) return true;
  for (const Member& remainder : change.after[Field::extra].members()) {
    const Value& marks = remainder.value[kMarks];
    if (marks.is_null()) return true;
    for (const Field field : edited) {
      if (!marks[name_of(field)].is_null() || field == Field::tags) return true;
    }
  }
  return false;
}

bool has_outdated_remainders(const Database& database, const Format& source) {
  constexpr std::size_t kGrain = 512;
  std::atomic<bool> found{false};
  const auto search = [&](std::size_t transaction) {
    const std::vector<Change>& changes = database.history[transaction].changes;
    const auto look_at = [&](std::size_t i) {
      const Record& after = changes[i].after;
      if (may_outdate(changes[i]) && with_valid_remainders(after, source.name()) != after)
        found = true;
    };
    parallel_for(changes.size(), look_at, kGrain);
  };
  parallel_for(database.history.size(), search, kGrain);
  return found;
}

}  // namespace

Record with_valid_remainders(Record record, std::string_view fresh) {
  const Value extra = record[Field::extra];
  for (const Member& remainder : extra.members()) {
    const Format* owner = remainder.key == fresh ? nullptr : format_named(remainder.key);
    if (owner == nullptr) continue;
    Value valid = owner->valid_remainder(record);
    if (valid == remainder.value) continue;
    record = record.with(Field::extra, record[Field::extra].with(remainder.key, std::move(valid)));
  }
  return record;
}

void drop_outdated_remainders(Database& database, const Format& source) {
  if (!has_outdated_remainders(database, source)) return;
  replay_of(database.history, [&](const Record& record) {
    return with_valid_remainders(record, source.name());
  }).finish(database);
}

}  // namespace haul
