#pragma once

#include "core/model/record.hpp"
#include "core/value/id_table.hpp"

// The native side of core/model/abridged.hpp. While a record's versions are abridged, its earlier
// unknown keys lie on a shelf, where neither replay nor mapping has to go through them.

namespace haul::onepile {

class Shelf {
 public:
  /// Whether the record has so many unknown keys, counting those here, that abridging pays.
  bool is_worth_using(const Record& record) const;
  /// The native keys of the record, without the unknown ones, which are now here.
  Object take(const Object& keys, const Record& record);
  /// For a key that has been set or removed since.
  void forget(const Text& key);
  /// The keys together with all that were here.
  Object give_back(const Object& keys);

 private:
  IdTable<Value> values_;
};

}  // namespace haul::onepile
