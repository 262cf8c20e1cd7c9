#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "formats/ofocus/native/schema.hpp"

namespace haul::ofocus {

/// A native record's children. One that is unset is absent, so the dialects compare equal.
using Element = Slots<Slot>;

/// A child that is held as markup, and the markup of such a child (empty for any other).
inline Value as_markup(std::string_view xml) { return Object{{"xml", xml}}; }
inline std::string_view markup_in(const Value& child) { return child["xml"].text(); }

/// Which native record. Ids are unique only within a type.
struct Key {
  Type type = Type::none;
  Text id;
  Shared<Text> unknown_name;  ///< The element's name, for Type::unknown. Boxed, as keys are many.

  static Key of(std::string_view element_name, Text id);
  std::string_view element_name() const {
    return unknown_name.empty() ? name_of(type) : unknown_name[0].view();
  }
  bool has_type_of(const Key& other) const {
    return type == other.type && (type != Type::unknown || element_name() == other.element_name());
  }
  bool operator==(const Key& other) const { return id == other.id && has_type_of(other); }
};

enum class Action : std::uint8_t {
  insert,     ///< No `op`, or `add`
  replace,    ///< v1's `update`
  update,     ///< v2's `update`
  reference,  ///< A copy, which counts only for an id never seen before
  remove,
};

struct Operation {
  Action action = Action::insert;
  Key key;
  /// In an update, a member of `unknown` that is null is to be cleared.
  Element element;
  /// Of an update: the children that it sets or, where `element` lacks them, clears.
  SlotSet named;
};

/// The record after an update.
Element updated(const Element& before, const Operation& update);

/// The update that leads from `before` to `after`; an insert if no update can.
Operation update_between(const Key& key, const Element& before, const Element& after);

/// One `contents.xml`.
struct Document {
  Dialect dialect = Dialect::v2;
  Value attributes;  ///< The root's, without its namespace.
  /// In order; in pieces only because they are parsed that way.
  std::vector<std::vector<Operation>> operations;
  std::vector<std::string> strays;  ///< The markup of elements that are no operation we know.
};

}  // namespace haul::ofocus
