#pragma once

#include <string_view>

#include "core/model/database.hpp"

// The lineage is what Taskhaul itself must remember in order to join copies later. It stands in an
// `extra` as if it were a format's remainder, so that every lossless format carries it.

namespace haul::lineage {

inline constexpr std::string_view kKey = "taskhaul";

// Of a transaction:

/// The identity of a base, where that is not the database's.
inline constexpr std::string_view kIdentity = "identity";
/// True of a base that is not first in its history, and so was given a time.
inline constexpr std::string_view kBase = "base";
/// True of the base of a companion, the database into which an app moves old items.
inline constexpr std::string_view kCompanion = "companion";
/// It stands for changes that an app compacted away: an object of the times `after` and `before`,
/// of `size`, the number of records in the base, of `kept`, the ids of records that vanished but
/// are not deleted here, and of `guessed`, which is true unless a mark said what it follows.
inline constexpr std::string_view kGap = "gap";
/// True where two copies gave different content under one id, and history cannot tell them apart.
inline constexpr std::string_view kVariant = "variant";
/// True of the edit that someone made to an archive's `records`.
inline constexpr std::string_view kByHand = "by_hand";
/// Of an edit by hand that was made again after another: the id that it had the first time.
inline constexpr std::string_view kRepeats = "repeats";
/// It settles a join, and so holds nobody's edits: true, or in a lasting archive a list with the
/// heads of each copy that was joined.
inline constexpr std::string_view kSettles = "settles";
/// A sync brought it from another copy: the list of its true parents.
inline constexpr std::string_view kReceived = "received";
/// Of a settlement: the versions of records that this copy's base lacked, and whose fate it
/// settles.
inline constexpr std::string_view kMakesUpFor = "makes_up_for";
/// The id that it has in the copy that it came from, where another transaction has had that too.
inline constexpr std::string_view kReuses = "reuses";
/// Edits that do not show in this history, as when another copy had made them first: id -> false
/// for a delete, or an object of the fields `before` and `after`, with `new` for a whole new
/// record.
inline constexpr std::string_view kHidden = "hidden";
/// The ids of transactions that this copy is known to hold. A sync ends with a transaction that has
/// a mark; a format whose app compacts stores it so that the new base has it too.
inline constexpr std::string_view kMark = "mark";
/// Of a base: the id of the last transaction that Taskhaul wrote before the app compacted, if
/// known.
inline constexpr std::string_view kFollows = "follows";
/// The id of the transaction that it stands for, where it had to have another in this copy.
inline constexpr std::string_view kStandsFor = "stands_for";

// Of a database:

/// True of an archive that never drops a transaction.
inline constexpr std::string_view kLasts = "lasts";

/// One part of the lineage in an `extra`, or null.
inline const Value& get(const Value& extra, std::string_view part) { return extra[kKey][part]; }

/// The `extra` with that part replaced, or removed if `value` is null.
inline Value with(const Value& extra, std::string_view part, Value value) {
  return extra.with(kKey, extra[kKey].with(part, std::move(value)));
}

/// The record marked as a bare container: one that stands only so that others have their place. In
/// a join it gives only the fields that have been edited since.
Record as_bare(const Record& record);

bool is_bare(const Record& record);

/// Of a bare container, the fields that have been edited since it was marked.
FieldSet edited_since_bare(const Record& record);

}  // namespace haul::lineage
