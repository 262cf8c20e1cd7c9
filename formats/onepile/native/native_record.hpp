#pragma once

#include <optional>
#include <string_view>
#include <vector>

#include "core/value/value.hpp"

namespace haul::onepile {

inline constexpr std::string_view kDeleted = "_deleted";

/// A native record: what the changes to one `_id` add up to. Cheap to copy.
struct NativeRecord {
  Object keys;  ///< Sorted, and none is null. A deleted record keeps them.
  bool is_deleted = false;
  bool is_new = true;
  /// The last change was not ours, and did not itself set `modified`.
  bool changed_elsewhere = false;
  std::optional<Time> first_change, last_change;

  /// Null if absent.
  const Value& operator[](std::string_view key) const;

  /// Applies `$set`, `$unset` and `_deleted`. `block_time` stands in for a missing `_time`.
  void apply(const Value& change, const std::optional<Time>& block_time, bool is_ours);
};

/// What a change sets, sorted by key. A key that it removes is null, and `_deleted` is among them.
std::vector<Member> edits_of(const Value& change);

/// Whether a member of a change is an operator that `NativeRecord::apply` leaves alone.
bool is_unapplied_operator(const Member& member);

/// The `$set` that leads from one sorted set of keys to another.
std::vector<Member> keys_to_set(const Object& before, const Object& after);

}  // namespace haul::onepile
