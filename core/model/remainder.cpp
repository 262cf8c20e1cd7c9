#include "core/model/remainder.hpp"

#include <map>

#include "core/model/database.hpp"
#include "core/model/ids.hpp"
#include "core/value/json.hpp"

namespace haul {
namespace {

/// Scripts reorder the keys of an archive, which is no edit.
Value with_sorted_keys(const Value& value) {
  if (const auto* items = value.get<Array>()) {
    return Array::build(items->size(),
                        [&](std::size_t i) { return with_sorted_keys((*items)[i]); });
  }
  if (!value.is<Object>()) return value;
  std::vector<Member> members;
  for (const Member& member : value.members()) {
    members.push_back({member.key, with_sorted_keys(member.value)});
  }
  sort_members(members);
  return Object(std::move(members));
}

/// Stored data depends on this, so it never changes.
Text mark_of(const Value& value) {
  if (value.is_null()) return {};
  if (value.is<Text>()) return derive_id({value.text()});
  if (const auto* time = value.get<Time>()) return derive_id({time->str()});
  return derive_id({to_json(with_sorted_keys(value))});
}

}  // namespace

Value mark_fields(const Record& record, FieldSet fields) {
  std::vector<Member> marks;
  for (const Field field : fields) marks.push_back({name_of(field), mark_of(record[field])});
  return object_or_null(std::move(marks));
}

std::optional<FieldSet> edited_fields(const Record& record, const Value& remainder) {
  if (!remainder[kMarks].is<Object>()) return std::nullopt;
  FieldSet edited;
  for (const Member& mark : remainder[kMarks].members()) {
    const std::optional<Field> field = field_named(mark.key);
    if (field && mark_of(record[*field]) != mark.value.text()) edited.insert(*field);
  }
  return edited;
}

std::vector<Member> unknown_values(const Value& extra) {
  std::vector<Member> values;
  for (const Member& format : extra.members()) {
    const Object& unknown = format.value[kUnknown].members();
    values.insert(values.end(), unknown.begin(), unknown.end());
  }
  return values;
}

Value lasting_extra(const std::vector<Transaction>& history) {
  std::map<Text, std::vector<Member>> by_format;
  for (const Transaction& transaction : history) {
    for (const Member& format : transaction.extra.members()) {
      for (const Member& thing : format.value[kLasting].members()) {
        by_format[format.key].push_back(thing);
      }
    }
  }
  Value extra;
  for (auto& [format, things] : by_format) {
    sort_members(things);
    std::erase_if(things, [](const Member& thing) { return thing.value.is_null(); });
    extra = extra.with(format, sparse_object({{kLasting, object_or_null(std::move(things))}}));
  }
  return extra;
}

}  // namespace haul
