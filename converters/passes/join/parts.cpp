#include "converters/passes/join/parts.hpp"

#include <algorithm>
#include <array>
#include <span>

#include "core/value/id_table.hpp"

namespace haul {
namespace {

constexpr std::array<FieldSet, 4> kGroups = {{{Field::note, Field::note_rich, Field::note_markdown},
                                              {Field::parent, Field::inbox},
                                              {Field::status, Field::dropped},
                                              {Field::sha256, Field::media_type}}};

/// A format's name, a key of its remainder, and a key inside that.
constexpr std::size_t kRemainderDepth = 3;

void add_keys(const Value& a, const Value& b, std::size_t depth, Part& part,
              std::vector<Part>& parts) {
  if (a == b) return;
  const auto opens = [](const Value& value) { return value.is_null() || !value.members().empty(); };
  if (part.path.size() == depth || !opens(a) || !opens(b)) return parts.push_back(part);

  IdTable<std::pair<Value, Value>> keys;
  for (const Member& member : a.members()) keys[member.key].first = member.value;
  for (const Member& member : b.members()) keys[member.key].second = member.value;
  for (const auto& [key, values] : keys) {
    part.path.push_back(key);
    add_keys(values.first, values.second, depth, part, parts);
    part.path.pop_back();
  }
}

void add_tags(const Value& a, const Value& b, std::vector<Part>& parts) {
  IdTable<unsigned> owners;
  for (const Value& tag : a.items()) owners[tag.shared_text()] |= 1U;
  for (const Value& tag : b.items()) owners[tag.shared_text()] |= 2U;
  for (const auto& [tag, owner] : owners) {
    if (owner != 3) parts.push_back({Field::tags, {tag}});
  }
  parts.push_back({Field::tags});
}

Value with_path(const Value& object, std::span<const Text> path, Value value) {
  if (path.empty()) return value;
  return object.with(path[0], with_path(object[path[0]], path.subspan(1), std::move(value)));
}

Value with_tag(const Value& tags, const Value& tag, bool wanted) {
  std::vector<Value> result(tags.items().begin(), tags.items().end());
  if (!wanted) std::erase(result, tag);
  if (wanted && std::find(result.begin(), result.end(), tag) == result.end()) result.push_back(tag);
  return Array(std::move(result));
}

/// Those that `model` lacks come last.
Value in_order_of(const Value& model, const Value& tags) {
  IdTable<bool> order;
  for (const Value& tag : model.items()) order.intern(tag.shared_text());
  std::vector<Value> result(tags.items().begin(), tags.items().end());
  std::stable_sort(result.begin(), result.end(), [&](const Value& a, const Value& b) {
    return order.index_of(a.text()).value_or(SIZE_MAX) <
           order.index_of(b.text()).value_or(SIZE_MAX);
  });
  return Array(std::move(result));
}

}  // namespace

bool Part::matters() const {
  if (field == Field::tags) return !path.empty();
  return field != Field::modified && field != Field::rank && field != Field::extra;
}

FieldSet group_of(Field field) {
  for (const FieldSet group : kGroups) {
    if (group.contains(field)) return group;
  }
  return {field};
}

std::vector<Part> differing_parts(const Record& a, const Record& b) {
  std::vector<Part> parts;
  FieldSet listed = {Field::id};
  for (const Field field : a.differences(b)) {
    if (listed.contains(field)) continue;
    listed = listed | group_of(field);
    Part part{*group_of(field).begin()};
    if (field == Field::tags) {
      add_tags(a[field], b[field], parts);
    } else if (field == Field::custom || field == Field::extra) {
      add_keys(a[field], b[field], field == Field::extra ? kRemainderDepth : 1, part, parts);
    } else {
      parts.push_back(std::move(part));
    }
  }
  return parts;
}

Value value_of(const Record& record, const Part& part) {
  const Value& whole = record[part.field];
  if (part.field == Field::tags && !part.path.empty()) {
    const Array& tags = whole.items();
    return std::find(tags.begin(), tags.end(), Value(part.path[0])) != tags.end() ? true : Value();
  }
  if (const FieldSet group = group_of(part.field); group.size() > 1) {
    if ((record.keys() & group).empty()) return {};
    std::vector<Value> values;
    for (const Field field : group) values.push_back(record[field]);
    return Array(std::move(values));
  }
  const Value* value = &whole;
  for (const Text& key : part.path) value = &(*value)[key];
  return *value;
}

void copy_part(const Record& from, const Part& part, Record::Draft& to) {
  const Value& old = to[part.field];
  if (part.field == Field::tags) {
    to.set(Field::tags, part.path.empty()
                            ? in_order_of(from[Field::tags], old)
                            : with_tag(old, part.path[0], value_of(from, part).flag()));
  } else if (!part.path.empty()) {
    to.set(part.field, with_path(old, part.path, value_of(from, part)));
  } else {
    for (const Field field : group_of(part.field)) to.set(field, from[field]);
  }
}

Record patched(const Record& record, const Record& before, const Record& after) {
  Record::Draft draft(record);
  for (const Part& part : differing_parts(before, after)) copy_part(after, part, draft);
  return draft.finish();
}

bool differ_in_what_matters(const Record& a, const Record& b) {
  const std::vector<Part> parts = differing_parts(a, b);
  return std::any_of(parts.begin(), parts.end(), [](const Part& part) { return part.matters(); });
}

}  // namespace haul
