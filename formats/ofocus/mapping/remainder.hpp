#pragma once

#include <vector>

#include "formats/ofocus/mapping/mapper.hpp"

// A record's remainder holds the differences between its element as it was read and the element
// that `to_native` makes of the record. Laying them over the latter gives back the former.
//
//   children  name -> how a child really was, or null where it was absent
//   unknown   the same for a person's choices that have no field, and content that does not parse
//   links     a task's links, each with its children
//
// version.hpp lists its other members.

namespace haul::ofocus {

/// The members of the remainder of `native`, given what `to_native` has `made` of its record.
/// Children that stand for a `carried` field are of our own making, and leave no remainder.
std::vector<Member> remainder_of(const Key& key, const Native& native, const Native& made,
                                 SlotSet invalid, FieldSet carried);

/// What to write for a record: `to_native`, with the remainder laid over it. If the result maps
/// back to other values than the record has, those fields have been edited, and their part of the
/// remainder is left out. Throws Malformed if the remainder would not make sound XML.
Native restored(const Key& key, const Record& record, const Context& context, LastNote& last_note,
                Dialect dialect);

/// The fields that `restored` would find edited, going by this record alone.
FieldSet outdated_fields(const Key& key, const Record& record);

/// The type of element that a record is written as, in a key that has no id.
Key type_of(const Record& record);

/// The child that a key in `children` or `unknown` names, if it is a known one.
std::optional<Slot> slot_keyed(Type type, std::string_view key);

/// The member that describes an unusual data file; see attachments.hpp.
inline constexpr std::string_view kDataFile = "stored";

/// Marks a link in `links` whose tag had been deleted.
inline constexpr std::string_view kTagIsGone = "@gone";

/// A link's children as an object, and back.
Value link_to_value(const Element& link);
Element link_from_value(const Text& id, const Value& children);

}  // namespace haul::ofocus
