#include <algorithm>

#include "core/model/carry.hpp"
#include "core/model/remainder.hpp"
#include "formats/onepile/container/block.hpp"
#include "formats/onepile/mapping/mapper.hpp"
#include "formats/onepile/mapping/note_text.hpp"

namespace haul::onepile {
namespace {

bool is_reserved(std::string_view key) { return key.empty() || key == kOurKey || key == kDeleted; }

/// A reader makes these up when it must, so having one is no sign of an edit, and no reason to
/// overwrite an unknown value under its name.
constexpr FieldSet kDefaulted = {Field::kind, Field::created, Field::modified};

/// The `note_rich` that follows from the note's original HTML or tree.
Value rich_in_spelling(const Record& record) {
  const std::string_view key = remainder_in(record)["keys"]["note"].text();
  return read_note_text(key, remainder_in(record)["spelling"][key]).rich;
}

/// The remainder's `keys`, less one for text that a reader finds unaided.
Value assigned_keys(const Value& remainder) {
  const Value& keys = remainder["keys"];
  const bool is_usual =
      std::find(kTextKeys.begin(), kTextKeys.end(), keys["note"].text()) != kTextKeys.end();
  return is_usual ? keys.with("note", {}) : keys;
}

}  // namespace

std::vector<Member> plain_keys(const Record& record, const IdMaps& ids) {
  const Value& remainder = remainder_in(record);
  const Value& spelling = remainder["spelling"];
  std::vector<Member> keys;
  keys.reserve(record.keys().size());
  for (const Value* part : {&spelling, &remainder[kUnknown]}) {
    keys.insert(keys.end(), part->members().begin(), part->members().end());
  }

  // Later members replace earlier ones, and null removes them.
  const FieldSet fields = remainder.is_null() ? record.keys() : FieldSet::all();
  for (const Field field : fields - FieldSet{Field::id, Field::custom, Field::extra}) {
    const std::string_view assigned = remainder["keys"][name_of(field)].text();
    const std::string_view key = is_reserved(assigned) ? name_of(field) : assigned;
    const Value& value = record[field];
    if (const Value& spelled = spelling[key]; !spelled.is_null()) {
      const Value meaning = read_field(field, key, spelled, ids.to_model).value_or(Value());
      if (meaning == value || (meaning.is_null() && kDefaulted.contains(field))) continue;
    } else if (value.is_null() ||
               (kDefaulted.contains(field) && !remainder[kUnknown][key].is_null())) {
      continue;
    }
    if (field == Field::note_rich && !value.is_null() && value == rich_in_spelling(record))
      continue;
    keys.push_back({key, value.is_null() ? value
                         : field == Field::note
                             ? note_text_for(key, value)
                             : rename_references(field, value, std::cref(ids.to_native))});
  }
  sort_members(keys);
  std::erase_if(
      keys, [](const Member& member) { return member.value.is_null() || member.key == kDeleted; });
  return keys;
}

Written to_keys(const Record& record, const IdMaps& ids, std::string_view asset, bool carry) {
  std::vector<Member> keys = plain_keys(record, ids);
  const auto with_our_key = [&](std::vector<Member> members, Value ours) {
    const auto at = std::partition_point(members.begin(), members.end(), [](const Member& member) {
      return member.key.view() < kOurKey;
    });
    if (at != members.end() && at->key == kOurKey) {
      at->value = std::move(ours);
    } else {
      members.insert(at, {kOurKey, std::move(ours)});
    }
    return Object(std::move(members));
  };

  // Only a remainder can make a plain key read back as something else.
  const Text id = ids.to_native(record.id());
  const Value assigned = assigned_keys(remainder_in(record));
  Record native = record.has(Field::custom) ? record.with(Field::custom, {}) : record;
  if (!remainder_in(record).is_null()) {
    FieldSet invalid;
    native = to_record(id, {with_our_key(keys, Object())}, field_keys_in(assigned), ids.to_model,
                       invalid);
  }
  const FieldSet differing =
      native == record ? FieldSet() : record.differences(native) - FieldSet{Field::extra};
  const Value extra = record[Field::extra].with(kFormatName, {});

  FieldSet keyless = differing;
  if (id != record.id()) keyless.insert(Field::id);
  if (!unknown_values(extra).empty()) keyless.insert(Field::extra);
  if (!carry) return {Object(std::move(keys)), keyless};
  const Value ours = sparse_object({{"id", id != record.id() ? record.id() : Value()},
                                    {"fields", carry_fields(record, native, differing)},
                                    {"keys", assigned},
                                    {"asset", asset.empty() ? Value() : asset},
                                    {"extra", extra}});
  return {with_our_key(std::move(keys), ours.members()), keyless};
}

}  // namespace haul::onepile
