#pragma once

#include <functional>
#include <vector>

#include "core/model/replay.hpp"
#include "core/value/id_table.hpp"

// In a history, a Change is the record before and after, and so depends on all that replayed
// earlier. A join needs the edit itself: which parts somebody changed, and to what. An edit is a
// Change too, but only the difference between its two records counts, so it can be applied to any
// version.

namespace haul {

/// The state that some edits lead to. It remembers deleted records, since an edit brings one back.
class Ledger {
 public:
  const Record& current(std::string_view id) const;
  /// As it stands, or as it last stood.
  const Record& last(std::string_view id) const;
  /// Sorted by id.
  std::vector<Record> records() const;

  /// What the edit would make of its record.
  Record result_of(const Change& edit) const;
  void apply(const Change& edit) { set(edit.id(), result_of(edit)); }
  void set(const Text& id, Record record);

 private:
  struct Row {
    Record record;
    bool exists = false;
  };

  IdTable<Row> rows_;
};

/// A history's transactions, each with its edits in place of its changes.
std::vector<Transaction> edits_in(const std::vector<Transaction>& history);

/// For reading, not for replay: the history with each edit that it hides among the changes.
std::vector<Transaction> with_hidden_edits(std::vector<Transaction> history);

/// Makes a history of edits from anywhere. Where an edit does not show in it, because the record
/// has that value already or is guarded, the lineage keeps it, so that `edits_in` gives it back.
class HistoryBuilder {
 public:
  /// Is given what an edit would make of a record, and gives what it may make of it.
  using Guard = std::function<Record(const Text& id, const Record& now, Record proposed)>;

  /// Starts with a history as it is.
  explicit HistoryBuilder(const std::vector<Transaction>& start = {});

  void add(const Transaction& edits, const Guard& guard = {});

  /// The changes that would turn the present records into `records`, which are sorted.
  std::vector<Change> changes_to(const std::vector<Record>& records) const;

  const std::vector<Transaction>& history() const { return replay_.history(); }
  void finish(Database& database) { replay_.finish(database); }

 private:
  Replay replay_;
  Ledger ledger_;
};

/// Tells one version of a record from another, as far as their times do.
std::string version_name(const Record& record);

}  // namespace haul
