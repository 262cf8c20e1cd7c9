#include <algorithm>
#include <map>

#include "core/finding.hpp"
#include "core/text/ascii.hpp"
#include "formats/ofocus/native/element_xml.hpp"

namespace haul::ofocus {
namespace {

/// The element's one child, if that has this name and no attributes, and all else is layout.
pugi::xml_node only_child(pugi::xml_node element, std::string_view name) {
  pugi::xml_node found;
  for (const pugi::xml_node child : element.children()) {
    if (is_layout(child)) continue;
    if (!found.empty() || !is_named(child, name) || !child.first_attribute().empty()) return {};
    found = child;
  }
  return found;
}

bool has_only_attribute(pugi::xml_node element, std::string_view name) {
  const pugi::xml_attribute first = element.first_attribute();
  return first.name() == name && first.next_attribute().empty();
}

bool append_plain_paragraph(std::string& text, pugi::xml_node paragraph) {
  if (!is_named(paragraph, "p") || !paragraph.first_attribute().empty()) return false;
  std::string storage;
  for (const pugi::xml_node run : paragraph.children()) {
    if (is_layout(run)) continue;
    const pugi::xml_node literal = only_child(run, "lit");
    if (!is_named(run, "run") || !run.first_attribute().empty() || literal.empty()) return false;
    const std::string_view content = text_in(literal, storage);
    if (!is_simple(literal) || content.find('\n') != std::string_view::npos) return false;
    text += content;
  }
  return true;
}

/// The text of a note that is nothing but plain paragraphs, and not a single empty one.
std::optional<std::string> plain_note(pugi::xml_node note) {
  const pugi::xml_node body = only_child(note, "text");
  if (body.empty() || !note.first_attribute().empty()) return std::nullopt;
  std::string text;
  std::size_t paragraphs = 0;
  for (const pugi::xml_node paragraph : body.children()) {
    if (is_layout(paragraph)) continue;
    if (paragraphs++ > 0) text += '\n';
    if (!append_plain_paragraph(text, paragraph)) return std::nullopt;
  }
  if (paragraphs == 1 && text.empty()) return std::nullopt;
  return text;
}

Value read_child(pugi::xml_node child, Slot slot) {
  const Form form = describe(slot).form;
  const bool is_text = holds_text(slot);
  if (is_simple(child)) {
    std::string storage;
    const std::string_view text = text_in(child, storage);
    if (is_text) return value_of_text(slot, text);
    if (trim(text).empty()) return {};
  } else if (form == Form::reference && has_only_attribute(child, "idref")) {
    const std::string_view id = child.first_attribute().value();
    if (child.first_child().empty() && !id.empty()) return id;
  } else if (form == Form::note) {
    if (const auto text = plain_note(child)) return text->empty() ? Value() : Value(*text);
  } else if (form == Form::plist && has_only_attribute(child, "version")) {
    const pugi::xml_node string = only_child(child, "string");
    const bool is_usual = child.first_attribute().value() == std::string_view("1.0");
    if (is_usual && !string.empty() && is_simple(string)) return text_in(string);
  }
  return as_markup(markup_of(child, is_text ? Spacing::keep : Spacing::drop));
}

class ElementReader {
 public:
  ElementReader(Dialect dialect, bool is_update) : dialect_(dialect), is_update_(is_update) {}

  void read_attributes(pugi::xml_node element, std::string_view prefix) {
    has_repeats_ = has_repeats_ || repeats_attribute(element);
    for (const pugi::xml_attribute attribute : element.attributes()) {
      const std::string_view name = attribute.name();
      if (prefix.empty() && (name == "id" || name == "op")) continue;
      unknown_[std::string(prefix).append("@").append(name)] = attribute.value();
    }
  }

  void read_children(pugi::xml_node element, std::span<const Slot> known, std::string_view prefix) {
    std::size_t expected = 0;
    for (pugi::xml_node child = element.first_child(); !child.empty();
         child = child.next_sibling()) {
      const char* name = child.name();
      if (*name == '\0') {
        if (!is_layout(child)) unknown_[std::string(prefix) + "#text"] += trim(child.value());
      } else if (const std::optional<Slot> slot = find(known, name, expected)) {
        read_known(child, *slot);
      } else {
        std::string& markup = unknown_[std::string(prefix) + name];
        const bool clears = is_update_ && is_simple(child) && trim(text_in(child)).empty();
        if (!clears) markup += markup_of(child);
      }
    }
  }

  void finish(Operation& operation) {
    std::vector<Member> unknown;
    for (const auto& [key, text] : unknown_) {
      const bool cleared = text.empty() && key.find('@') == std::string::npos;
      unknown.push_back({key, cleared ? Value() : Value(text)});
    }
    draft_.set(Slot::unknown, object_or_null(std::move(unknown)));
    operation.element = draft_.finish();
    operation.named = named_;
  }

  bool has_repeats() const { return has_repeats_; }

 private:
  /// Children mostly come in order, so the search starts after the last one found.
  static std::optional<Slot> find(std::span<const Slot> known, std::string_view name,
                                  std::size_t& next) {
    for (std::size_t tried = 0; tried < known.size(); ++tried) {
      if (next == known.size()) next = 0;
      const Slot slot = known[next++];
      if (describe(slot).name == name) return slot;
    }
    return std::nullopt;
  }

  void read_known(pugi::xml_node child, Slot slot) {
    has_repeats_ = has_repeats_ || named_.contains(slot);
    named_.insert(slot);
    const pugi::xml_node content = child.first_child();
    const bool has_attributes = !child.first_attribute().empty();
    const bool is_blank = !has_attributes && content.empty();
    if (slot == Slot::project) {
      if (dialect_ == Dialect::v2 && (is_blank || is_simple(child))) return draft_.set(slot, {});
      draft_.set(slot, true);
      read_attributes(child, kInProject);
      read_children(child, project_children(), kInProject);
    } else if (slot == Slot::inbox && dialect_ == Dialect::v1 && trim(text_in(child)).empty()) {
      draft_.set(slot, true);
    } else if (is_blank) {
      draft_.set(slot, {});
    } else if (!has_attributes && holds_text(slot) && !is_element(content) &&
               content.next_sibling().empty()) {
      draft_.set(slot, value_of_text(slot, content.value()));  // Most children, at the least cost.
    } else {
      draft_.set(slot, read_child(child, slot));
    }
  }

  Dialect dialect_;
  bool is_update_;
  bool has_repeats_ = false;
  Element::Draft draft_;
  SlotSet named_;
  std::map<std::string, std::string> unknown_;
};

std::optional<Action> action_named(std::string_view op, Dialect dialect) {
  if (op.empty() || op == "add") return Action::insert;
  if (op == "update") return dialect == Dialect::v1 ? Action::replace : Action::update;
  if (op == "reference") return Action::reference;
  return op == "delete" ? std::optional(Action::remove) : std::nullopt;
}

}  // namespace

Value value_of_text(Slot slot, std::string_view text) {
  const Child& child = describe(slot);
  if (child.form != Form::text) text = trim(text);
  if (text.empty() || text == child.unset || (slot == Slot::hidden && text == "false")) return {};
  if (child.form == Form::flag && text == "true") return true;
  if (child.form == Form::integer && text[0] != '+' && !text.starts_with("-0") &&
      (text[0] != '0' || text.size() == 1)) {
    if (const std::optional<std::int64_t> number = parse_integer(text)) return *number;
  }
  if (child.form == Form::time && text.size() >= 23 && text[10] == 'T' && text[19] == '.' &&
      is_digit(text[22]) && (text.size() == 23 || text.substr(23) == "Z") && is_digit(text[21])) {
    const std::optional<Time> time = Time::parse(text);
    if (time && time->floating == (text.size() == 23)) return *time;
  }
  return text;
}

Value content_of(const Element& element, Slot slot) {
  const Value& child = element[slot];
  if (!child.is<Object>()) return child;
  return value_of_text(slot, text_in(Xml(std::string(markup_in(child))).root()));
}

Text reference_in(const Element& element, Slot slot) {
  const Value& child = element[slot];
  if (!child.is<Object>()) return child.shared_text();
  return Xml(std::string(markup_in(child))).root().attribute("idref").value();
}

std::optional<ReadOperation> read_operation(pugi::xml_node element, Dialect dialect) {
  const std::string_view id = element.attribute("id").value();
  const std::optional<Action> action = action_named(element.attribute("op").value(), dialect);
  if (id.empty() || !action) return std::nullopt;
  Operation operation{*action, Key::of(element.name(), id)};
  if (action == Action::remove) return {{std::move(operation), repeats_attribute(element)}};

  ElementReader reader(dialect, action == Action::update);
  reader.read_attributes(element, "");
  const pugi::xml_node snapshot =
      action == Action::reference ? element.child("reference-snapshot") : pugi::xml_node();
  reader.read_children(snapshot.empty() ? element : snapshot, children_of(operation.key.type), "");
  reader.finish(operation);
  return {{std::move(operation),
           reader.has_repeats() || !snapshot.next_sibling("reference-snapshot").empty()}};
}

Element normalised(const Key& key, const Element& element) {
  // Inside a root, so that it nests exactly as deeply as it will.
  std::string text = "<omnifocus>";
  append_operation(text, {Action::insert, key, element}, Dialect::v2);
  const Xml xml(xml_safe_markup(text + "</omnifocus>"));
  const pugi::xml_node written = xml.root().first_child();
  if (nests_too_deep(text)) throw Malformed("it nests too deeply");
  std::optional<ReadOperation> read = read_operation(written, Dialect::v2);
  if (!read || read->operation.key != key || !written.next_sibling().empty()) {
    throw Malformed("it is not one record");
  }
  return std::move(read->operation.element);
}

}  // namespace haul::ofocus
