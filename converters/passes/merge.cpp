#include "converters/passes/merge.hpp"

#include <algorithm>
#include <optional>

#include "converters/passes/recover.hpp"
#include "converters/passes/rewrite.hpp"
#include "converters/passes/timeline.hpp"
#include "core/model/ids.hpp"
#include "core/model/remainder.hpp"

namespace haul {
namespace {

/// What all the inputs say of one id.
struct Versions {
  Record newest;            // Among those that are current in some input.
  Record newest_deleted;    // Among those that are not.
  std::size_t holders = 0;  // The inputs in which it is current.
  std::size_t holder = 0;   // The last of them.
  std::optional<Time> deleted, undone;

  bool survives() const {
    if (!newest) return false;
    return !deleted || !(newest.last_change() < deleted) || !(undone < deleted);
  }
};

void keep_later(Record& kept, const Record& other) {
  if (other && (!kept || !(other.last_change() < kept.last_change()))) kept = other;
}

IdTable<Versions> collect_versions(const std::vector<Database>& inputs) {
  IdTable<Versions> all;
  for (std::size_t input = 0; input < inputs.size(); ++input) {
    for (const Record& record : inputs[input].records) {
      Versions& versions = all[record.id()];
      keep_later(versions.newest, record);
      ++versions.holders;
      versions.holder = input;
    }
    for (const Deletion& deletion : deletions_in(inputs[input])) {
      Versions& versions = all[deletion.record.id()];
      if (deletion.undone) {
        versions.undone = std::max(versions.undone, deletion.undone);
      } else {
        versions.deleted = std::max(versions.deleted, std::optional(deletion.time));
        keep_later(versions.newest_deleted, deletion.record);
      }
    }
  }
  return all;
}

std::vector<const Database*> oldest_first(const std::vector<Database>& inputs) {
  std::vector<std::pair<std::optional<Time>, const Database*>> dated;
  dated.reserve(inputs.size());
  for (const Database& input : inputs) dated.emplace_back(history_end(input), &input);
  std::stable_sort(dated.begin(), dated.end(),
                   [](const auto& a, const auto& b) { return a.first < b.first; });
  std::vector<const Database*> ordered;
  ordered.reserve(dated.size());
  for (const auto& entry : dated) ordered.push_back(entry.second);
  return ordered;
}

/// A format's bookkeeping holds together, so the newer replaces the older whole; unknown values are
/// a person's data, and add up.
Value overlay_extra(Value older, const Value& newer) {
  for (const Member& format : newer.members()) {
    const Object& old_unknown = older[format.key][kUnknown].members();
    Value remainder = format.value;
    if (!old_unknown.empty()) {
      const Object& new_unknown = remainder[kUnknown].members();
      std::vector<Member> unknown(old_unknown.begin(), old_unknown.end());
      unknown.insert(unknown.end(), new_unknown.begin(), new_unknown.end());
      sort_members(unknown);
      remainder = remainder.with(kUnknown, object_or_null(std::move(unknown)));
    }
    older = older.with(format.key, std::move(remainder));
  }
  return older;
}

/// The inputs end to end, as something to restart from: it has no current records.
Database concatenate(const std::vector<Database>& inputs) {
  Database all;
  for (const Database* input : oldest_first(inputs)) {
    if (!input->source.empty()) all.source = input->source;
    all.extra = overlay_extra(all.extra, input->extra);
    all.history.insert(all.history.end(), input->history.begin(), input->history.end());
    all.blobs.insert(input->blobs.begin(), input->blobs.end());
  }
  return all;
}

}  // namespace

Merged merge(const std::vector<Database>& inputs, bool include_deleted) {
  Merged merged{.database = concatenate(inputs),
                .only_in = std::vector<std::size_t>(inputs.size())};
  std::vector<Record> kept;
  std::vector<Record> deleted;
  for (auto& [id, versions] : collect_versions(inputs)) {
    if (versions.survives()) {
      kept.push_back(versions.newest);
      if (versions.holders == 1) ++merged.only_in[versions.holder];
    } else if (include_deleted) {
      keep_later(versions.newest_deleted, versions.newest);
      deleted.push_back(versions.newest_deleted);
    } else if (versions.newest) {
      ++merged.overruled;
    }
  }

  Text id = "merge";
  for (const Database& input : inputs) id = derive_id({id, last_id(input)});
  if (!deleted.empty()) {
    // Done aside, since a restart of the whole would drop the deleted records' blobs.
    Database aside;
    restart(aside, id, kept);
    recover(aside, deleted);
    kept = std::move(aside.records);
  }
  restart(merged.database, id, kept);
  return merged;
}

}  // namespace haul
