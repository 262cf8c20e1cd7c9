#include "core/model/replay.hpp"

#include <algorithm>
#include <string>

namespace haul {

void Replay::reserve(std::size_t transactions, std::size_t records) {
  history_.reserve(transactions);
  transaction_ids_.reserve(transactions);
  latest_.reserve(records);
}

void Replay::begin(Transaction transaction) {
  close_transaction();
  std::vector<Text>& parents = transaction.parents;
  const auto unseen = std::erase_if(parents, [&](const Text& parent) {
    return (history_.empty() || parent != history_.back().id) && !transaction_ids_.contains(parent);
  });
  transaction.damaged = transaction.damaged || unseen > 0;
  if (unseen > 0 && !history_.empty() &&
      std::find(parents.begin(), parents.end(), history_.back().id) == parents.end()) {
    parents.push_back(history_.back().id);
  }
  for (std::size_t uses = 0; (uses = ++transaction_ids_[transaction.id]) > 1;) {
    transaction.id = transaction.id.str() + "_" + std::to_string(uses);
  }
  history_.push_back(std::move(transaction));
}

void Replay::set(const Text& id, Record after, Value extra) {
  Latest& latest = latest_[id];
  std::vector<Change>& changes = history_.back().changes;
  if (latest.transaction == history_.size()) {
    Change& change = changes[latest.change];
    change.after = after;
    if (!extra.is_null()) change.extra = std::move(extra);
    revised_ = true;
  } else {
    if (latest.record == after && (extra.is_null() || !after)) return;
    latest.transaction = history_.size();
    latest.change = changes.size();
    changes.push_back({std::move(latest.record), after, std::move(extra)});
  }
  latest.record = std::move(after);
}

void Replay::close_transaction() {
  if (!std::exchange(revised_, false)) return;
  std::erase_if(history_.back().changes, [](const Change& change) {
    return change.before == change.after && (change.extra.is_null() || !change.after);
  });
}

const Record& Replay::current(std::string_view id) const {
  static const Record none;
  const Latest* latest = latest_.find(id);
  return latest != nullptr ? latest->record : none;
}

std::vector<Record> Replay::records() const {
  std::vector<Record> records;
  records.reserve(latest_.size());
  for (const auto* row : latest_.sorted()) {
    if (row->value.record) records.push_back(row->value.record);
  }
  return records;
}

void Replay::finish(Database& database) {
  close_transaction();
  database.records = records();
  database.history = std::move(history_);
}

std::vector<Text> heads_of(const std::vector<Transaction>& history) {
  IdTable<bool> followed;
  for (const Transaction& transaction : history) {
    for (const Text& parent : transaction.parents) followed[parent] = true;
  }
  std::vector<Text> heads;
  for (const Transaction& transaction : history) {
    if (!followed.contains(transaction.id)) heads.push_back(transaction.id);
  }
  return heads;
}

std::optional<Time> latest_record_time(const Transaction& transaction) {
  std::optional<Time> latest;
  for (const Change& change : transaction.changes) {
    for (const Field field : {Field::created, Field::modified}) {
      const std::optional<Time> time = change.after.time(field);
      if (time && (!latest || *latest < *time)) latest = Time{time->milliseconds};
    }
  }
  return latest;
}

std::size_t count_transactions(const std::vector<Transaction>& history) {
  return static_cast<std::size_t>(std::count_if(
      history.begin(), history.end(), [](const Transaction& each) { return !each.implied; }));
}

}  // namespace haul
