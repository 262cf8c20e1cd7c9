#pragma once

#include <optional>
#include <vector>

#include "core/model/database.hpp"

// Joining copies of a database, for `convert`, `archive` and `sync`. docs/merging.md has the rules.
//
//   graph     puts the transactions of all copies into one graph, each once
//   bases     ties each base into it: as a snapshot of a known transaction, or after earlier ones
//   damage    lets copies that are damaged in different places make up for each other
//   gaps      makes a transaction of what such a base has changed
//   views     says what each copy has seen of the graph, and which records it holds
//   resolve   merges the views record by record, and part by part
//   mend      takes out the cycles and orphans that the merge itself would make
//   audit     reports what a sync would lose, if the two histories do not account for it
//   history   writes the graph out as one history, or as what one copy lacks

namespace haul {

struct Copy {
  Database database;
  bool is_companion = false;  ///< Its app moves old items into it, and deletes them elsewhere.
  bool is_linear = false;     ///< See Description.
  bool compacts = false;      ///< Its app may replace its history with a base at any time.
  bool is_damaged = false;
};

/// It decides what becomes of records that vanished in a gap.
enum class Purpose : std::uint8_t { convert, archive, sync };

/// Two copies disagreed, and neither had seen the other's edit.
struct Conflict {
  Record record;
  Text field;  ///< Empty for a delete against an edit.
  Value kept, overruled;
  bool survives = true;
  bool is_cycle = false;  ///< The overruled move would have put the record inside itself.
};

/// The times between which history is missing.
struct Gap {
  std::optional<Time> after, before;
};

struct JoinReport {
  std::vector<Conflict> conflicts;
  std::vector<Record> left_out;  ///< Some copy holds them, but a later delete removed them.
  std::vector<Record> revived;   ///< Kept, although a later copy of their database lacks them.
  std::size_t superseded = 0;    ///< Records of which a whole version won, as history cannot tell.
  std::vector<Gap> gaps;
  std::vector<std::size_t> only_in;  ///< For each copy, the records kept that no other has.
};

struct Joined {
  Database database;
  JoinReport report;
  std::size_t gained = 0;  ///< The transactions that the first copy lacks.
};

/// One database with the history of all. For an archive, the first copy is the archive so far.
Joined join_copies(std::vector<Copy> copies, Purpose purpose);

struct Exchanged {
  /// Each copy's database, grown by what only the other had and by a mark. If they agree and both
  /// have a mark, they are as they were.
  std::vector<Database> grown;
  JoinReport report;
  bool related = false;  ///< If not, nothing else here is filled in.
};

/// No version may be abridged.
Exchanged exchange_copies(const std::vector<Copy>& copies);

/// The gaps that a history has, in its order.
std::vector<Gap> gaps_in(const std::vector<Transaction>& history);

}  // namespace haul
