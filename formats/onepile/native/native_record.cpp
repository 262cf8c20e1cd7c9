#include "formats/onepile/native/native_record.hpp"

#include <algorithm>

#include "formats/onepile/container/block.hpp"

namespace haul::onepile {

const Value& NativeRecord::operator[](std::string_view key) const {
  const Member* found = std::partition_point(
      keys.begin(), keys.end(), [&](const Member& member) { return member.key.view() < key; });
  return found != keys.end() && found->key == key ? found->value : Value::none();
}

std::vector<Member> edits_of(const Value& change) {
  const Object& set = change["$set"].members();
  std::vector<Member> edits(set.begin(), set.end());
  const Value& unset = change["$unset"];
  for (const Member& member : unset.members()) edits.push_back({member.key, {}});
  for (const Value& key : unset.items()) {
    if (key.is<Text>()) edits.push_back({key.shared_text(), {}});
  }
  if (!change[kDeleted].is_null()) edits.push_back({kDeleted, change[kDeleted]});
  sort_members(edits);
  return edits;
}

void NativeRecord::apply(const Value& change, const std::optional<Time>& block_time, bool is_ours) {
  const std::vector<Member> edits = edits_of(change);
  changed_elsewhere = !is_ours;
  std::vector<const Member*> result;
  result.reserve(keys.size() + edits.size());
  const Member* old = keys.begin();
  for (const Member& edit : edits) {
    for (; old != keys.end() && old->key < edit.key; ++old) result.push_back(old);
    const Member* replaced = old != keys.end() && old->key == edit.key ? old++ : nullptr;
    // A text that is set again is stored once.
    const bool is_repeat =
        replaced != nullptr && edit.value.is<Text>() && replaced->value == edit.value;
    if (edit.key == "modified") changed_elsewhere = false;
    if (edit.key == kDeleted) {
      is_deleted = !edit.value.empty();
    } else if (!edit.value.is_null()) {
      result.push_back(is_repeat ? replaced : &edit);
    }
  }
  for (; old != keys.end(); ++old) result.push_back(old);
  keys = Object::build(result.size(), [&](std::size_t i) { return *result[i]; });

  const std::optional<Time> time = time_from(change["_time"]);
  last_change = time ? time : block_time;
  if (std::exchange(is_new, false)) first_change = last_change;
}

bool is_unapplied_operator(const Member& member) {
  if (member.key == "$set") return !member.value.is<Object>();
  if (member.key == "$unset") return !member.value.is<Object>() && !member.value.is<Array>();
  return member.key.view().starts_with('$');
}

std::vector<Member> keys_to_set(const Object& before, const Object& after) {
  std::vector<Member> set;
  const Member* old = before.begin();
  for (const Member& member : after) {
    for (; old != before.end() && old->key < member.key; ++old) set.push_back({old->key, {}});
    const bool was_there = old != before.end() && old->key == member.key;
    if (!was_there || old->value != member.value) set.push_back(member);
    if (was_there) ++old;
  }
  for (; old != before.end(); ++old) set.push_back({old->key, {}});
  return set;
}

}  // namespace haul::onepile
