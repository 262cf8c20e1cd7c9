#include "formats/taskpaper/remainder.hpp"

#include <optional>
#include <string>
#include <utility>

#include "core/model/remainder.hpp"
#include "core/value/id_table.hpp"

namespace haul::taskpaper {
namespace {

constexpr std::string_view kUndated = "undated";

std::string_view name_in(std::string_view key) { return key.substr(0, key.find(' ')); }

FieldSet fields_of(std::string_view name) {
  if (name == "done") return {Field::completed};
  if (name == "estimate") return {Field::estimate_minutes};
  if (name.starts_with("repeat-")) return {Field::repeat};
  const std::optional<Field> field = field_named(name);
  return field && type_of(*field) == FieldType::time ? FieldSet{*field} : FieldSet();
}

Value marked(const Record& record, std::vector<Member> tags, bool is_undated) {
  FieldSet fields = is_undated ? FieldSet{Field::completed} : FieldSet();
  for (const Member& tag : tags) fields = fields | fields_of(name_in(tag.key));
  return sparse_object({{kUnknown, object_or_null(std::move(tags))},
                        {kUndated, is_undated ? Value(true) : Value()},
                        {kMarks, mark_fields(record, fields)}});
}

const Value& remainder_in(const Record& record) { return record[Field::extra][kFormatName]; }

}  // namespace

Record with_kept_tags(const Record& record, std::vector<Member> tags, bool is_undated) {
  if (tags.empty() && !is_undated) return record;
  IdTable<std::size_t> uses;
  for (Member& tag : tags) {
    if (const std::size_t use = ++uses[tag.key]; use > 1)
      tag.key = tag.key.str() + " " + std::to_string(use);
  }
  return record.with(Field::extra,
                     Object{{kFormatName, marked(record, std::move(tags), is_undated)}});
}

Value valid_remainder(const Record& record) {
  const Value& remainder = remainder_in(record);
  const FieldSet edited = edited_fields(record, remainder).value_or(FieldSet());
  if (edited.empty()) return remainder;
  std::vector<Member> tags;
  for (const Member& tag : remainder[kUnknown].members()) {
    if ((fields_of(name_in(tag.key)) & edited).empty()) tags.push_back(tag);
  }
  return marked(record, std::move(tags), is_undated(record) && !edited.contains(Field::completed));
}

std::vector<Member> kept_tags(const Record& record) {
  std::vector<Member> tags;
  for (const Member& tag : remainder_in(record)[kUnknown].members())
    tags.push_back({name_in(tag.key), tag.value});
  return tags;
}

bool is_undated(const Record& record) { return remainder_in(record)[kUndated].flag(); }

}  // namespace haul::taskpaper
