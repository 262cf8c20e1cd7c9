#include "formats/ofocus/native/xml.hpp"

#include <algorithm>
#include <array>
#include <charconv>
#include <vector>

#include "core/finding.hpp"
#include "core/limits.hpp"
#include "core/text/ascii.hpp"
#include "core/text/encoding.hpp"

namespace haul::ofocus {
namespace {

constexpr bool is_forbidden(unsigned code) {
  return code < 0x20 && !is_space(static_cast<char>(code));
}

/// The number in the reference `&#...;` that `text` starts with, or zero.
unsigned referenced_number(std::string_view text) {
  const bool hex = text.starts_with("&#x");
  const char* end = text.data() + text.size();
  unsigned code = 0;
  const auto result = std::from_chars(text.data() + (hex ? 3 : 2), end, code, hex ? 16 : 10);
  return result.ptr != end && *result.ptr == ';' ? code : 0;
}

/// The same, but zero if the number is no character.
unsigned referenced_character(std::string_view text) {
  const unsigned code = referenced_number(text);
  return code <= 0x10FFFF && (code < 0xD800 || code > 0xDFFF) ? code : 0;
}

bool starts_with_reference(std::string_view text, bool own_entities) {
  if (text.starts_with("&#")) return referenced_character(text) != 0;
  return own_entities || text.starts_with("&amp;") || text.starts_with("&lt;") ||
         text.starts_with("&gt;") || text.starts_with("&quot;") || text.starts_with("&apos;");
}

/// If a comment, CDATA section or instruction starts at `at`, where it ends; else `at`.
std::size_t skip_unparsed(std::string_view text, std::size_t at) {
  for (const auto& [open, close] : {std::pair("<!--", "-->"), {"<![CDATA[", "]]>"}, {"<?", "?>"}}) {
    if (text.substr(at).starts_with(open)) return std::min(text.find(close, at), text.size());
  }
  return at;
}

/// pugixml lets a stray `&` pass, and ends a text silently at `&#0;`.
void check_references(std::string_view text, bool own_entities) {
  std::size_t scanned = 0;  // How far comments and CDATA sections, where anything goes, are known.
  for (std::size_t at = text.find('&'); at != std::string_view::npos; at = text.find('&', at + 1)) {
    if (starts_with_reference(text.substr(at), own_entities)) continue;
    while (scanned <= at) {
      const std::size_t tag = text.find('<', scanned);
      if (tag > at) throw Malformed("an & starts no known entity or character", at);
      scanned = skip_unparsed(text, tag) + 1;
    }
  }
}

std::size_t first_invalid_byte(std::string_view text) {
  const std::string mended = mend_utf8(text);
  const auto stop = std::mismatch(text.begin(), text.end(), mended.begin(), mended.end()).first;
  return static_cast<std::size_t>(stop - text.begin());
}

bool is_text(pugi::xml_node node) {
  return node.type() == pugi::node_pcdata || node.type() == pugi::node_cdata;
}

constexpr std::array<bool, 256> kIsSpecial = [] {
  std::array<bool, 256> table{};
  for (std::size_t c = 0; c < table.size(); ++c)
    table[c] = c < ' ' || c == '<' || c == '>' || c == '&' || c == '"';
  return table;
}();

void escape(std::string& out, std::string_view text, bool in_attribute) {
  std::size_t copied = 0;
  for (std::size_t at = 0; at < text.size(); ++at) {
    const auto c = static_cast<unsigned char>(text[at]);
    if (!kIsSpecial[c]) continue;
    if (!in_attribute && (c == '"' || c == '\n' || c == '\t')) continue;
    out += text.substr(copied, at - copied);
    copied = at + 1;
    switch (c) {
      case '<':
        out += "&lt;";
        break;
      case '>':
        out += "&gt;";
        break;
      case '&':
        out += "&amp;";
        break;
      case '"':
        out += "&quot;";
        break;
      default:
        out += "&#" + std::to_string(c) + ";";
    }
  }
  out += text.substr(copied);
}

/// Whether the only text among the element's children is space between elements.
bool holds_only_elements(pugi::xml_node element) {
  const auto children = element.children();
  return !is_named(element, "lit") && std::any_of(children.begin(), children.end(), is_element) &&
         std::all_of(children.begin(), children.end(),
                     [](pugi::xml_node child) { return is_element(child) || is_layout(child); });
}

void append_markup(std::string& out, pugi::xml_node element, Spacing spacing, int depth) {
  if (depth > limits::kNesting) throw TooDeep();
  (out += '<') += element.name();
  if (repeats_attribute(element)) throw Malformed("an element has one attribute twice");
  for (const pugi::xml_attribute attribute : element.attributes()) {
    append_attribute(out, attribute.name(), attribute.value());
  }
  if (element.first_child().empty()) {
    out += "/>";
    return;
  }
  out += '>';
  const bool skip_text = spacing == Spacing::drop && holds_only_elements(element);
  for (const pugi::xml_node child : element.children()) {
    if (is_element(child)) {
      append_markup(out, child, spacing, depth + 1);
    } else if (!skip_text) {
      append_escaped(out, child.value());
    }
  }
  ((out += "</") += element.name()) += '>';
}

/// The half of a surrogate pair that the reference at the start of `text` names, or zero.
unsigned referenced_surrogate(std::string_view text) {
  const unsigned code = text.starts_with("&#") ? referenced_number(text) : 0;
  return code >= 0xD800 && code <= 0xDFFF ? code : 0;
}

}  // namespace

Xml::Xml(std::string text, bool own_entities) : text_(std::move(text)) {
  if (!is_utf8(text_)) throw Malformed("its text is not UTF-8", first_invalid_byte(text_));
  if (const std::size_t zero = text_.find('\0'); zero != std::string_view::npos) {
    throw Malformed("it holds a zero byte", zero);
  }
  check_references(text_, own_entities);
  // As a fragment, so that whatever stands beside the root is kept, and can be refused. pugixml
  // overwrites the last byte, for which the string's terminator serves.
  const pugi::xml_parse_result result = document_.load_buffer_inplace(
      text_.data(), text_.size() + 1,
      pugi::parse_default | pugi::parse_ws_pcdata | pugi::parse_fragment, pugi::encoding_utf8);
  if (result.status == pugi::status_out_of_memory) throw std::bad_alloc();
  if (result.status != pugi::status_ok) {
    throw Malformed(to_lower(result.description()), static_cast<std::size_t>(result.offset));
  }
  if (root().empty()) throw Malformed("it holds no element");
  for (const pugi::xml_node node : document_.children()) {
    if (node != root() && !is_layout(node)) {
      throw Malformed("something stands beside the root element",
                      static_cast<std::size_t>(std::max<std::ptrdiff_t>(node.offset_debug(), 0)));
    }
  }
}

bool nests_too_deep(std::string_view text) {
  int depth = 0;
  for (std::size_t at = text.find('<'); at != std::string_view::npos; at = text.find('<', at + 1)) {
    const std::string_view next = text.substr(at + 1, 1);
    if (next == "!" || next == "?") {
      at = skip_unparsed(text, at);
      continue;
    }
    for (char quote = '\0'; at < text.size() && (quote != '\0' || text[at] != '>'); ++at) {
      if (text[at] == quote) {
        quote = '\0';
      } else if (quote == '\0' && (text[at] == '"' || text[at] == '\'')) {
        quote = text[at];
      }
    }
    if (next == "/") {
      depth = std::max(depth - 1, 0);
    } else if (depth == limits::kNesting) {
      return true;
    } else if (text[at - 1] != '/') {
      ++depth;
    }
  }
  return false;
}

bool is_simple(pugi::xml_node element) {
  return element.first_attribute().empty() && element.find_child(is_element).empty();
}

bool repeats_attribute(pugi::xml_node element) {
  if (element.first_attribute().next_attribute().empty()) return false;
  std::vector<std::string_view> names;
  for (const pugi::xml_attribute each : element.attributes()) names.emplace_back(each.name());
  std::sort(names.begin(), names.end());
  return std::adjacent_find(names.begin(), names.end()) != names.end();
}

bool is_layout(pugi::xml_node node) { return is_text(node) && trim(node.value()).empty(); }

std::string_view text_in(pugi::xml_node element, std::string& storage) {
  const pugi::xml_node first = element.first_child();
  if (first.next_sibling().empty()) return first.value();
  storage.clear();
  for (const pugi::xml_node child : element.children()) storage += child.value();
  return storage;
}

std::string text_in(pugi::xml_node element) {
  std::string storage;
  return std::string(text_in(element, storage));
}

std::string markup_of(pugi::xml_node element, Spacing spacing) {
  int depth = 0;
  for (pugi::xml_node above = element; is_element(above); above = above.parent()) ++depth;
  std::string out;
  append_markup(out, element, spacing, depth);
  return out;
}

void append_escaped(std::string& out, std::string_view text) { escape(out, text, false); }

void append_attribute(std::string& out, std::string_view name, std::string_view value) {
  ((out += ' ') += name) += "=\"";
  escape(out, value, true);
  out += '"';
}

void append_element(std::string& out, std::string_view name, std::string_view text) {
  (out += '<') += name;
  if (text.empty()) {
    out += "/>";
    return;
  }
  out += '>';
  append_escaped(out, text);
  ((out += "</") += name) += '>';
}

Text xml_safe(const Text& text) {
  const std::string_view bytes = text.view();
  const auto is_control = [](char c) { return is_forbidden(static_cast<unsigned char>(c)); };
  if (std::none_of(bytes.begin(), bytes.end(), is_control) &&
      bytes.find("\xEF\xBF") == std::string_view::npos)
    return text;
  std::string safe = replace_all(replace_all(bytes, "\xEF\xBF\xBE", ""), "\xEF\xBF\xBF", "");
  std::erase_if(safe, is_control);
  return safe;
}

std::string mend_characters(std::string_view text) {
  std::string mended;
  for (std::size_t at = 0; (at = text.find_first_of("&<")) != std::string_view::npos;) {
    const unsigned first = referenced_surrogate(text.substr(at));
    const std::size_t copied = first != 0 ? at : std::min(skip_unparsed(text, at) + 1, text.size());
    mended += text.substr(0, copied);
    text.remove_prefix(copied);
    if (first == 0) continue;
    text.remove_prefix(text.find(';') + 1);
    const unsigned second = referenced_surrogate(text);
    const bool is_pair = first < 0xDC00 && second >= 0xDC00;
    if (is_pair) text.remove_prefix(text.find(';') + 1);
    const unsigned code = is_pair ? 0x10000 + ((first - 0xD800) << 10) + (second - 0xDC00) : 0xFFFD;
    mended += "&#" + std::to_string(code) + ";";
  }
  return mend_utf8(mended.append(text));
}

std::string xml_safe_markup(std::string_view markup) {
  std::string safe;
  for (std::size_t at = 0; (at = markup.find("&#")) != std::string_view::npos;) {
    const unsigned code = referenced_character(markup.substr(at));
    const bool drop = code != 0 && (is_forbidden(code) || code == 0xFFFE || code == 0xFFFF);
    safe += markup.substr(0, drop ? at : at + 2);
    markup.remove_prefix(drop ? markup.find(';', at) + 1 : at + 2);
  }
  return xml_safe(safe.append(markup)).str();
}

bool is_xml_name(std::string_view name) {
  const auto fits = [](char c) {
    return is_letter(c) || is_digit(c) || c == '_' || c == '-' || c == '.';
  };
  return !name.empty() && (is_letter(name[0]) || name[0] == '_') &&
         std::all_of(name.begin(), name.end(), fits);
}

}  // namespace haul::ofocus
