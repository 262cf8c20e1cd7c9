#include "converters/passes/recover.hpp"

#include <algorithm>
#include <string>

#include "converters/passes/filter.hpp"
#include "converters/passes/rewrite.hpp"
#include "converters/passes/timeline.hpp"
#include "core/model/ids.hpp"
#include "core/model/replay.hpp"

namespace haul {
namespace {

constexpr std::string_view kTagTitle = "Recovered";

/// The id of the tag, which is made unless an earlier recovery has left one.
Text recovery_tag(Replay& replay, Time time) {
  for (const Record& record : replay.records()) {
    if (record.title() == kTagTitle && record.kind() == Kind::tag && !record.is_dropped()) {
      return record.id();
    }
  }
  Text id = derive_id({"tag", kTagTitle});
  while (replay.current(id)) id = derive_id({"tag", id});
  Record::Draft tag(id, Kind::tag);
  tag.set(Field::title, kTagTitle);
  tag.set(Field::created, time);
  replay.set(id, tag.finish());
  return id;
}

Record with_tag(const Record& record, const Text& tag) {
  const Array& old_tags = record[Field::tags].items();
  std::vector<Value> tags(old_tags.begin(), old_tags.end());
  if (std::find(tags.begin(), tags.end(), Value(tag)) == tags.end()) tags.emplace_back(tag);
  return record.with(Field::tags, Array(std::move(tags)));
}

}  // namespace

std::vector<Deletion> deletions_in(const Database& database) {
  IdTable<Deletion> found;
  Time clock;
  for (const Transaction& transaction : database.history) {
    if (transaction.time) {
      clock = *transaction.time;
    } else {
      clock = std::max(clock, latest_record_time(transaction).value_or(clock));
      ++clock.milliseconds;
    }
    for (const Change& change : transaction.changes) {
      if (change.before && !change.after) {
        found[change.id()] = {change.before, clock, std::nullopt};
      } else if (change.after && !change.before) {
        if (Deletion* earlier = found.find(change.id())) earlier->undone = clock;
      }
    }
  }
  std::vector<Deletion> deletions;
  deletions.reserve(found.size());
  for (auto& row : found) deletions.push_back(std::move(row.value));
  return deletions;
}

std::vector<Record> deleted_records(const Database& database) {
  std::vector<Record> records;
  for (Deletion& deletion : deletions_in(database)) {
    if (!deletion.undone) records.push_back(std::move(deletion.record));
  }
  return records;
}

void recover(Database& database, const std::vector<Record>& records) {
  if (records.empty()) return;
  const Time time = history_end(database).value_or(Time());
  Replay replay = replay_of(database.history);
  replay.begin({.id = derive_id({"recover", last_id(database)}),
                .parents = heads_of(database.history),
                .time = Time{time.milliseconds}});
  for (const Record& record : records) replay.set(record.id(), record);

  if (std::any_of(records.begin(), records.end(), is_item)) {
    const Text tag = recovery_tag(replay, time);
    for (const Record& record : records) {
      if (is_item(record)) replay.set(record.id(), with_tag(record, tag));
    }
  }
  replay.finish(database);
}

}  // namespace haul
