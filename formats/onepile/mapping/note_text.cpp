#include "formats/onepile/mapping/note_text.hpp"

#include <algorithm>

#include "core/finding.hpp"
#include "core/text/ascii.hpp"
#include "core/value/json.hpp"
#include "formats/onepile/mapping/html_note.hpp"
#include "formats/onepile/mapping/note_builder.hpp"

namespace haul::onepile {
namespace {

const Value& children_of(const Value& node) {
  return node["content"].is<Array>() ? node["content"] : node["children"];
}

/// Editors put a style in a list of marks, or in flags on the node.
Run style_of(const Value& node, Run style) {
  for (const Member& member : node.members()) {
    if (member.value.flag()) apply_style(style, member.key);
  }
  for (const Value& mark : node["marks"].items()) {
    apply_style(style, mark.is<Text>() ? mark.text() : mark["type"].text());
    if (mark["attrs"]["href"].is<Text>()) style.link = mark["attrs"]["href"].shared_text();
  }
  if (node["type"] == "link")
    style.link = node[node["url"].is<Text>() ? "url" : "href"].shared_text();
  return style;
}

/// `among_text`: it has a sibling that is a piece of text, so it is part of a line.
void read_node(const Value& node, const Run& outer, bool among_text, NoteBuilder& note) {
  const std::string type = to_lower(node["type"].text());
  const Run style = style_of(node, outer);
  const Value& text = node.is<Text>() ? node : node["text"];
  const Array& children = node.is<Array>() ? node.items() : children_of(node).items();
  if (type.ends_with("break")) return note.break_line();

  const bool is_line = type == "paragraph" || type == "p" || type.starts_with("heading");
  const bool is_block = is_line || (!among_text && !children.empty());
  if (is_block) note.end_block();
  const Value& checked = node["checked"].is<bool>() ? node["checked"] : node["attrs"]["checked"];
  if (checked.is<bool>()) {
    note.set_marker(checked.flag() ? "[x] " : "[ ] ");
  } else if (type.starts_with("list") && type.ends_with("item")) {
    note.set_marker("- ");
  }

  const std::size_t progress = note.progress();
  note.add(text.text(), style);
  if (!text.empty() && !children.empty()) note.end_block();
  const bool holds_text = std::any_of(children.begin(), children.end(), [](const Value& child) {
    return child["text"].is<Text>() && children_of(child).is_null() && child["type"] != "paragraph";
  });
  for (const Value& child : children) {
    read_node(child, style, holds_text, note);
    if (child.is<Text>() && node.is<Array>()) note.end_block();
  }
  if (is_line && note.progress() == progress) note.break_line();
  if (is_block) note.end_block();
}

/// Some editors' trees are stored as a string of JSON.
Value tree_in(std::string_view text) {
  if (!text.starts_with('{') || !text.ends_with('}')) return {};
  try {
    Value tree = parse_json(text, "");
    if (children_of(tree).is<Array>()) return tree;
  } catch (const Malformed&) {
    // Then it is prose,
  } catch (const Failure&) {
    // and so is what nests too deeply.
  }
  return {};
}

NoteText from(const RichText& text) {
  const std::string plain = plain_text(text);
  if (plain.empty()) return {};
  return {plain, has_markup(text) ? to_value(text) : Value()};
}

}  // namespace

NoteText read_note_text(std::string_view key, const Value& value) {
  if (value.empty() || (key == "note" && !value.is<Text>())) return {};
  if (value.is<Text>()) {
    if (key == "note" || key == "markdown") return {value};
    if (key == "html" || looks_like_html(value.text())) {
      const std::optional<RichText> text = read_html(value.text());
      return text ? from(*text) : NoteText{value};
    }
  }
  const Value tree = value.is<Text>() ? tree_in(value.text()) : value;
  if (tree.is_null()) return {value};
  NoteBuilder note;
  read_node(tree["root"].is<Object>() ? tree["root"] : tree, {}, false, note);
  return from(note.finish());
}

bool is_text_key(std::string_view key) {
  return std::find(kTextKeys.begin(), kTextKeys.end(), key) != kTextKeys.end();
}

bool has_same_words(std::string_view a, std::string_view b) {
  const auto words = [](std::string_view text) {
    std::string letters(text);
    std::erase_if(letters, [](char c) { return (c & 0x80) == 0 && !is_letter(c) && !is_digit(c); });
    return letters;
  };
  return !a.empty() && !b.empty() && words(a) == words(b);
}

Value note_text_for(std::string_view key, const Value& plain) {
  return key != "html" && read_note_text(key, plain).plain == plain ? plain : to_html(plain.text());
}

}  // namespace haul::onepile
