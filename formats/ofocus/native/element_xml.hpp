#pragma once

#include <string>

#include "formats/ofocus/native/element.hpp"
#include "formats/ofocus/native/xml.hpp"

// One operation, to and from XML.

namespace haul::ofocus {

struct ReadOperation {
  Operation operation;
  bool has_repeats = false;  ///< The element had a known child or an attribute twice.
};

/// Empty for an element that has no id, or an `op` that we do not know.
std::optional<ReadOperation> read_operation(pugi::xml_node element, Dialect dialect);

void append_operation(std::string& out, const Operation& operation, Dialect dialect);

/// How a child with this text is held; null if that leaves it unset.
Value value_of_text(Slot slot, std::string_view text);

/// A child's content, and the id that a reference names, also when the child is held as markup.
Value content_of(const Element& element, Slot slot);
Text reference_in(const Element& element, Slot slot);

/// The element as it will read back once written. This is what makes values from elsewhere safe to
/// write; it throws Malformed for markup that is not.
Element normalised(const Key& key, const Element& element);

}  // namespace haul::ofocus
