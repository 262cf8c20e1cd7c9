#pragma once

#include <cstddef>
#include <string_view>

#include "core/model/database.hpp"
#include "formats/onepile/native/native_record.hpp"

// What it takes to write a block of the app's again, change for change. The remainder of its
// transaction has `header` (unknown keys, and an unusual `t`) and `changes`: an envelope for each.
// An envelope names the keys that its change set; their values are the record's own.
//
//   [ID, CID, KEY...]                   a change like any other
//   {"change": {...}, "keys": [KEY...]} one with unusual members, less its `$set`
//   {"change": ...}                     one whose values the record does not keep

namespace haul::onepile {

/// `entry` is the record at the end of the block; null if the change names none. `time` is `t`.
Value envelope_of(const Value& change, std::size_t position, const Value& time,
                  const NativeRecord* entry);

/// The `_id` of an envelope's change.
const Value& id_in(const Value& envelope);
/// The change again. `entry` holds the record's keys.
Value change_in(const Value& envelope, std::size_t position, const Value& time,
                const NativeRecord& entry);

/// A transaction as a block alone describes it. `position` counts from 0 in its chain.
Transaction transaction_of(const Text& instance, std::size_t position, const Text& previous,
                           const Value& time, bool is_ours);

/// Whether a block's header says that we made its changes.
bool is_our_block(const Value& header);

}  // namespace haul::onepile
