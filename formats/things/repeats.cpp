#include "formats/things/repeats.hpp"

#include <algorithm>
#include <tuple>
#include <utility>

#include "core/model/outline.hpp"
#include "core/model/remainder.hpp"

namespace haul::things {
namespace {

bool is_live(const Item& item) {
  return !item.is_trashed && !item.record.is_done() && !item.record.is_dropped();
}

auto age_of(const Record& record) {
  return std::tuple(record.time(Field::defer), record.time(Field::created), record.id());
}

Record with_kept(const Record& record, std::string_view key, Value value) {
  const Value& extra = record[Field::extra];
  return record.with(Field::extra, extra.with(kName, extra[kName].with(key, std::move(value))));
}

Value as_object(const Record& record) {
  std::vector<Member> fields;
  for (const Field field : record.keys()) fields.push_back({name_of(field), record[field]});
  return Object(std::move(fields));
}

/// Template's id -> the index of its newest open occurrence.
IdTable<std::size_t> newest_occurrences(const std::vector<Item>& items) {
  IdTable<std::size_t> newest;
  for (std::size_t i = 0; i < items.size(); ++i) {
    if (items[i].template_id.empty() || items[i].is_template || !is_live(items[i])) continue;
    const std::size_t* rival = newest.find(items[i].template_id);
    if (rival == nullptr || age_of(items[*rival].record) < age_of(items[i].record)) {
      newest[items[i].template_id] = i;
    }
  }
  return newest;
}

void give_rule(const Item& pattern, Record& occurrence) {
  const Value repeat = pattern.rule->repeat(pattern.gives_deadlines && occurrence.has(Field::due),
                                            std::max<std::int64_t>(pattern.occurrences, 1) - 1);
  if (!pattern.is_paused) {
    occurrence = occurrence.with(Field::repeat, repeat);
    return;
  }
  const Value& unknown = occurrence[Field::extra][kName][kUnknown];
  occurrence = with_kept(occurrence, kUnknown, unknown.with("paused repeat", repeat["rule"]));
}

/// Moves each template that has an heir, and all below it, into the heir's remainder.
void hide_templates(std::vector<Item>& items, const IdTable<std::size_t>& heirs) {
  const std::vector<Record> records = records_of(items);
  const Outline outline(records);

  std::vector<bool> is_heir(items.size());
  for (const auto& heir : heirs) is_heir[heir.value] = true;
  std::vector<const std::size_t*> heir_of(items.size());
  IdTable<std::vector<Value>> hidden;  // By the heir's id.
  for (const std::size_t index : outline.in_order()) {
    const std::size_t parent = outline.parent(index);
    if (items[index].is_template) heir_of[index] = heirs.find(records[index].id());
    if (heir_of[index] == nullptr && parent != Outline::kNone) heir_of[index] = heir_of[parent];
    if (heir_of[index] == nullptr || is_heir[index]) continue;
    hidden[records[*heir_of[index]].id()].push_back(as_object(records[index]));
    items[index].record = {};
  }
  for (const auto& heir : heirs) {
    Record& record = items[heir.value].record;
    record = with_kept(record, "template", array_or_null(std::exchange(hidden[record.id()], {})));
  }
  std::erase_if(items, [](const Item& item) { return !item.record; });
}

}  // namespace

void settle_repeats(std::vector<Item>& items) {
  const IdTable<std::size_t> newest = newest_occurrences(items);
  IdTable<std::size_t> heirs;
  for (Item& item : items) {
    if (!item.rule) continue;
    const std::size_t* heir = is_live(item) ? newest.find(item.record.id()) : nullptr;
    if (heir != nullptr) {
      give_rule(item, items[*heir].record);
      heirs[item.record.id()] = *heir;
      continue;
    }
    const Value repeat = item.rule->repeat(item.gives_deadlines, item.occurrences);
    item.record = item.record.with(Field::repeat, repeat);
    // A series that has run its course has no next occurrence.
    if (repeat.is_null() && is_live(item)) item.record = item.record.with(Field::status, "done");
  }
  if (!heirs.empty()) hide_templates(items, heirs);
}

}  // namespace haul::things
