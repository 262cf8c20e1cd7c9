#pragma once

#include <pugixml.hpp>
#include <string>
#include <string_view>

#include "core/value/text.hpp"

namespace haul::ofocus {

/// A parsed piece of XML with exactly one root. All white space is kept, and no entity is expanded
/// but XML's own.
class Xml {
 public:
  /// Takes UTF-8. Throws Malformed if it is not well-formed, which is judged more strictly than
  /// pugixml does. With `own_entities`, references to entities that we do not know stay as text.
  explicit Xml(std::string text, bool own_entities = false);
  Xml(const Xml&) = delete;
  Xml& operator=(const Xml&) = delete;

  pugi::xml_node root() const { return document_.document_element(); }

 private:
  std::string text_;
  pugi::xml_document document_;
};

/// Thrown by `markup_of` for an element that nests past the limit.
struct TooDeep {};

/// Whether elements nest past the limit, told without building a tree.
bool nests_too_deep(std::string_view text);

inline bool is_element(pugi::xml_node node) { return node.type() == pugi::node_element; }
inline bool is_named(pugi::xml_node node, std::string_view name) { return node.name() == name; }
/// Whether it has neither attributes nor child elements.
bool is_simple(pugi::xml_node element);
bool repeats_attribute(pugi::xml_node element);
/// Whether it is a text node of nothing but white space.
bool is_layout(pugi::xml_node node);

/// The text directly in the element. The result may view `storage`.
std::string_view text_in(pugi::xml_node element, std::string& storage);
std::string text_in(pugi::xml_node element);

enum class Spacing : bool { keep, drop };

/// The element as XML in one fixed spelling. `Spacing::drop` leaves out space between elements,
/// except where it is a note's content.
std::string markup_of(pugi::xml_node element, Spacing spacing = Spacing::keep);

void append_escaped(std::string& out, std::string_view text);
/// Appends ` name="value"`.
void append_attribute(std::string& out, std::string_view name, std::string_view value);
/// Appends `<name>text</name>`, or `<name/>`.
void append_element(std::string& out, std::string_view name, std::string_view text);

/// The text without the characters that XML 1.0 cannot hold.
Text xml_safe(const Text& text);
/// The same for the result of `markup_of`, in which control characters are references.
std::string xml_safe_markup(std::string_view markup);
/// XML with U+FFFD for bytes that are not UTF-8, and for a reference to half a surrogate pair. Two
/// references that make a whole pair become its character.
std::string mend_characters(std::string_view text);
/// Errs on the side of no: a name beyond ASCII is not one that we make.
bool is_xml_name(std::string_view name);

}  // namespace haul::ofocus
