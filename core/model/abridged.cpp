#include "core/model/abridged.hpp"

#include <algorithm>

#include "core/model/remainder.hpp"
#include "core/value/id_table.hpp"

namespace haul {
namespace {

constexpr std::string_view kAbridged = "abridged";

/// Null if the version is whole.
const Member* abridged_remainder(const Record& record) {
  const Object& remainders = record[Field::extra].members();
  const Member* found = std::find_if(remainders.begin(), remainders.end(), [](const Member& each) {
    return each.value[kAbridged].is<Array>();
  });
  return found != remainders.end() ? found : nullptr;
}

Record with_unknown(const Record& version, const Text& format, std::vector<Member> values) {
  std::erase_if(values, [](const Member& member) { return member.value.is_null(); });
  sort_members(values);
  const Value& extra = version[Field::extra];
  const Value whole =
      extra[format].with(kAbridged, {}).with(kUnknown, object_or_null(std::move(values)));
  return version.with(Field::extra, extra.with(format, whole));
}

/// The unknown values of one record, from one abridged version to the next.
class UnknownValues {
 public:
  /// Goes on to the change's version, which has this remainder. Gives the earlier values of the
  /// keys that it names.
  std::vector<Member> follow(const Change& change, const Member& remainder) {
    if (!is_abridged(change.before)) {
      values_ = {};
      for (const auto& [key, value] :
           change.before[Field::extra][remainder.key][kUnknown].members())
        values_[key] = value;
    }
    std::vector<Member> edits;
    for (const Value& key : remainder.value[kAbridged].items())
      edits.push_back({key.shared_text()});
    for (const Member& member : remainder.value[kUnknown].members()) edits.push_back(member);
    sort_members(edits);
    for (Member& edit : edits) std::swap(values_[edit.key], edit.value);
    return edits;
  }

  /// The abridged version that was followed last, made whole.
  Record complete(const Record& version) const {
    std::vector<Member> values;
    for (const auto& [key, value] : values_) values.push_back({key, value});
    return with_unknown(version, abridged_remainder(version)->key, std::move(values));
  }

 private:
  IdTable<Value> values_;
};

void complete_versions(Database& database, bool all) {
  if (!has_abridged_versions(database)) return;
  struct Trail {
    UnknownValues values;
    Change* last = nullptr;
  };
  IdTable<Trail> trails;
  for (Transaction& transaction : database.history) {
    for (Change& change : transaction.changes) {
      const Member* remainder = abridged_remainder(change.after);
      Trail* trail = remainder != nullptr ? &trails[change.id()] : trails.find(change.id());
      if (trail == nullptr) continue;
      if (remainder != nullptr) trail->values.follow(change, *remainder);
      if (trail->last != nullptr) change.before = trail->last->after;
      if (remainder != nullptr && all) change.after = trail->values.complete(change.after);
      trail->last = &change;
    }
  }
  for (Record& record : database.records) {
    const Trail* trail = trails.find(record.id());
    if (trail == nullptr || !is_abridged(record)) continue;
    record = trail->last->after = trail->values.complete(record);
  }
}

}  // namespace

Record as_abridged(const Record& version, std::string_view format, const Array& edited) {
  const Value& extra = version[Field::extra];
  return version.with(Field::extra, extra.with(format, extra[format].with(kAbridged, edited)));
}

bool is_abridged(const Record& version) { return abridged_remainder(version) != nullptr; }

bool has_abridged_versions(const Database& database) {
  return any_change(database.history, [](const Change& change) {
    return change.before && is_abridged(change.after);
  });
}

void complete_last_versions(Database& database) { complete_versions(database, false); }

void complete_all_versions(Database& database) { complete_versions(database, true); }

void align_abridged_versions(std::vector<Transaction>& history) {
  IdTable<UnknownValues> records;
  for (Transaction& transaction : history) {
    for (Change& change : transaction.changes) {
      if (!change.before) continue;
      if (const Member* remainder = abridged_remainder(change.after)) {
        std::vector<Member> earlier = records[change.id()].follow(change, *remainder);
        change.before = with_unknown(change.before, remainder->key, std::move(earlier));
      } else if (is_abridged(change.before)) {
        change.before = records[change.id()].complete(change.before);
      }
    }
  }
}

}  // namespace haul
