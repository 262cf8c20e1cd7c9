#include "converters/passes/remainders.hpp"

#include <atomic>

#include "converters/formats.hpp"
#include "converters/passes/rewrite.hpp"
#include "core/parallel.hpp"

namespace haul {
namespace {

Record with_valid_remainders(Record record, const Format& source) {
  const Value extra = record[Field::extra];
  for (const Member& remainder : extra.members()) {
    const Format* owner = remainder.key == source.name() ? nullptr : format_named(remainder.key);
    if (owner == nullptr) continue;
    Value valid = owner->valid_remainder(record);
    if (valid == remainder.value) continue;
    record = record.with(Field::extra, record[Field::extra].with(remainder.key, std::move(valid)));
  }
  return record;
}

bool has_outdated_remainders(const Database& database, const Format& source) {
  constexpr std::size_t kGrain = 512;
  std::atomic<bool> found{false};
  const auto search = [&](std::size_t transaction) {
    const std::vector<Change>& changes = database.history[transaction].changes;
    const auto look_at = [&](std::size_t i) {
      if (with_valid_remainders(changes[i].after, source) != changes[i].after) found = true;
    };
    parallel_for(changes.size(), look_at, kGrain);
  };
  parallel_for(database.history.size(), search, kGrain);
  return found;
}

}  // namespace

void drop_outdated_remainders(Database& database, const Format& source) {
  if (!has_outdated_remainders(database, source)) return;
  replay_of(database.history, [&](const Record& record) {
    return with_valid_remainders(record, source);
  }).finish(database);
}

}  // namespace haul
