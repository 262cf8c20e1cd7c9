#include "converters/passes/join/edits.hpp"

#include <algorithm>

#include "converters/passes/join/parts.hpp"
#include "core/model/lineage.hpp"

namespace haul {
namespace {

const Record kNoRecord;

Value values_of(const Record& record, FieldSet fields) {
  std::vector<Member> values;
  for (const Field field : fields) values.push_back({name_of(field), Array{record[field]}});
  return Object(std::move(values));
}

Record with_values(const Record& record, const Value& values) {
  Record::Draft draft(record);
  for (const Field field : FieldSet::all() - FieldSet{Field::id}) {
    const Array& boxed = values[name_of(field)].items();
    const std::optional<Value> value = boxed.empty() ? std::nullopt : coerce(field, boxed[0]);
    if (value && (field != Field::kind || !value->is_null())) draft.set(field, *value);
  }
  return draft.finish();
}

/// The member of `lineage::kHidden` for an edit that turned `was` into `now`; null if it shows in
/// that.
Value hidden_part_of(const Change& edit, const Record& was, const Record& now) {
  if (!edit.after) return was && !now ? Value() : false;
  if (!edit.before) {
    if (!was && now == edit.after) return {};
    return sparse_object(
        {{"new", true}, {"after", values_of(edit.after, now.differences(edit.after))}});
  }
  const std::vector<Part> parts = differing_parts(edit.before, edit.after);
  const bool shows = std::all_of(parts.begin(), parts.end(), [&](const Part& part) {
    const Value wanted = value_of(edit.after, part);
    return !part.matters() ||
           (now && value_of(now, part) == wanted && value_of(was, part) != wanted);
  });
  if (shows) return {};
  FieldSet fields;
  for (const Part& part : parts) {
    if (part.matters() || part.field == Field::modified) fields = fields | group_of(part.field);
  }
  return Object{{"before", values_of(edit.before, fields)},
                {"after", values_of(edit.after, fields)}};
}

bool hides(const Transaction& each) {
  return !lineage::get(each.extra, lineage::kHidden).is_null();
}

/// Puts a transaction's hidden edits back. `ledger` is the state after it.
void restore_hidden(Transaction& transaction, const Ledger& ledger) {
  IdTable<Change> edits;
  for (Change& change : transaction.changes) edits[Text(change.id())] = std::move(change);
  for (const auto& [id, hidden] : lineage::get(transaction.extra, lineage::kHidden).members()) {
    Record last = ledger.last(id);
    // This copy never had the record, but another may.
    if (!last && hidden["before"].is_null()) last = Record::Draft(id, Kind::task).finish();
    if (!last) continue;
    Change& edit = edits[id];
    edit.after = hidden.is<Object>() ? with_values(last, hidden["after"]) : Record();
    edit.before = hidden["new"].flag() ? Record() : with_values(last, hidden["before"]);
  }
  transaction.changes.clear();
  for (auto& row : edits) transaction.changes.push_back(std::move(row.value));
  transaction.extra = lineage::with(transaction.extra, lineage::kHidden, {});
}

}  // namespace

const Record& Ledger::current(std::string_view id) const {
  const Row* row = rows_.find(id);
  return row != nullptr && row->exists ? row->record : kNoRecord;
}

const Record& Ledger::last(std::string_view id) const {
  const Row* row = rows_.find(id);
  return row != nullptr ? row->record : kNoRecord;
}

std::vector<Record> Ledger::records() const {
  std::vector<Record> records;
  records.reserve(rows_.size());
  for (const auto* row : rows_.sorted()) {
    if (row->value.exists) records.push_back(row->value.record);
  }
  return records;
}

Record Ledger::result_of(const Change& edit) const {
  if (!edit.before || !edit.after) return edit.after;
  const Record& record = last(edit.id());
  return !record || record == edit.before ? edit.after : patched(record, edit.before, edit.after);
}

void Ledger::set(const Text& id, Record record) {
  Row& row = rows_[id];
  row.exists = static_cast<bool>(record);
  if (record) row.record = std::move(record);
}

std::vector<Transaction> edits_in(const std::vector<Transaction>& history) {
  const bool needs_state = std::any_of(history.begin(), history.end(), hides);
  std::vector<Transaction> transactions = history;
  Ledger ledger;
  for (Transaction& transaction : transactions) {
    for (Change& change : transaction.changes) {
      // A record that comes back has been edited only where it differs from the one deleted.
      if (!change.before) change.before = ledger.last(change.id());
      if (needs_state || !change.after) ledger.set(change.id(), change.record());
    }
    if (hides(transaction)) restore_hidden(transaction, ledger);
  }
  return transactions;
}

std::vector<Transaction> with_hidden_edits(std::vector<Transaction> history) {
  if (std::none_of(history.begin(), history.end(), hides)) return history;
  std::vector<Transaction> edits = edits_in(history);
  for (std::size_t i = 0; i < history.size(); ++i) {
    if (hides(history[i])) history[i] = std::move(edits[i]);
  }
  return history;
}

HistoryBuilder::HistoryBuilder(const std::vector<Transaction>& start) {
  for (const Transaction& transaction : start) {
    Transaction header = transaction;
    header.changes.clear();
    replay_.begin(std::move(header));
    for (const Change& change : transaction.changes) {
      replay_.set(change.id(), change.after, change.extra);
      ledger_.set(change.id(), change.after);
    }
  }
}

void HistoryBuilder::add(const Transaction& edits, const Guard& guard) {
  std::vector<Record> results;
  std::vector<Member> hidden;
  results.reserve(edits.changes.size());
  for (const Change& edit : edits.changes) {
    const Text& id = edit.id();
    const Record& last = ledger_.last(id);
    const Record& now = ledger_.current(id);
    Record result = guard ? guard(id, now, ledger_.result_of(edit)) : ledger_.result_of(edit);
    if (Value part = hidden_part_of(edit, edit.after ? last : now, result); !part.is_null()) {
      hidden.push_back({id, std::move(part)});
    }
    ledger_.set(id, result);
    results.push_back(std::move(result));
  }

  Transaction header{edits.id, edits.parents, edits.time,   edits.device,
                     {},       edits.extra,   edits.implied};
  if (!hidden.empty())
    header.extra = lineage::with(header.extra, lineage::kHidden, Object(std::move(hidden)));
  replay_.begin(std::move(header));
  for (std::size_t i = 0; i < results.size(); ++i) {
    replay_.set(edits.changes[i].id(), std::move(results[i]), edits.changes[i].extra);
  }
}

std::vector<Change> HistoryBuilder::changes_to(const std::vector<Record>& records) const {
  std::vector<Change> changes;
  for_each_difference(replay_.records(), records, [&](const Record& now, const Record& wanted) {
    changes.push_back({now ? now : ledger_.last(wanted.id()), wanted});
  });
  return changes;
}

std::string version_name(const Record& record) {
  return record.id().str() + " " + record.last_change().value_or(Time()).str();
}

}  // namespace haul
