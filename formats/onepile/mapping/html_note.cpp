#include "formats/onepile/mapping/html_note.hpp"

#include <libxml/HTMLparser.h>
#include <libxml/parser.h>

#include <algorithm>
#include <array>
#include <climits>
#include <exception>
#include <memory>

#include "core/limits.hpp"
#include "core/text/ascii.hpp"
#include "formats/onepile/mapping/note_builder.hpp"

namespace haul::onepile {
namespace {

constexpr auto kBlockTags = std::to_array<std::string_view>(
    {"p",  "div", "li", "ul",         "ol",      "h1",     "h2",   "h3",
     "h4", "h5",  "h6", "blockquote", "pre",     "table",  "tr",   "dl",
     "dt", "dd",  "hr", "section",    "article", "figure", "html", "body"});
constexpr auto kInlineTags =
    std::to_array<std::string_view>({"a", "b", "i", "u", "s", "br", "em", "strong", "span", "img",
                                     "code", "del", "font", "!doctype"});

/// A comment that is put after the HTML. If the parser does not report it, it has stopped early or
/// skipped text; its versions have no common way to say so.
constexpr std::string_view kEnd = "the end, for Taskhaul";

template <class Tags>
bool is_among(const Tags& tags, std::string_view name) {
  return std::find(tags.begin(), tags.end(), name) != tags.end();
}

/// Whether the text, which follows a `<` or `</`, starts with a tag that notes are made of.
bool starts_with_tag(std::string_view text) {
  const std::string_view start = text.substr(0, 12);
  const std::size_t end = start.find_first_of("> /\n");
  if (end == std::string_view::npos) return false;
  const std::string name = to_lower(start.substr(0, end));
  return is_among(kBlockTags, name) || is_among(kInlineTags, name);
}

std::string_view view_of(const xmlChar* text) {
  return text != nullptr ? reinterpret_cast<const char*>(text) : "";
}

/// Receives libxml2's parsing events.
class HtmlReader {
 public:
  std::optional<RichText> read(std::string_view html) {
    static const bool initialised = (xmlInitParser(), true);
    const std::unique_ptr<htmlParserCtxt, void (*)(htmlParserCtxtPtr)> parser(htmlNewParserCtxt(),
                                                                              htmlFreeParserCtxt);
    if (!initialised || !parser) throw std::bad_alloc();
    parser->_private = this;
    htmlSAXHandler& handler = *parser->sax = {};
    handler.startElement = [](void* from, const xmlChar* name, const xmlChar** attributes) {
      relay(from, [&](HtmlReader& reader) { reader.open(view_of(name), attributes); });
    };
    handler.endElement = [](void* from, const xmlChar* name) {
      relay(from, [&](HtmlReader& reader) { reader.close(view_of(name)); });
    };
    handler.characters = handler.cdataBlock =
        handler.ignorableWhitespace = [](void* from, const xmlChar* text, int size) {
          relay(from, [&](HtmlReader& reader) {
            reader.add({reinterpret_cast<const char*>(text), static_cast<std::size_t>(size)});
          });
        };
    handler.comment = [](void* from, const xmlChar* text) {
      relay(from, [&](HtmlReader& reader) { reader.reached_end_ = view_of(text) == kEnd; });
    };
    xmlFreeDoc(htmlCtxtReadMemory(parser.get(), html.data(), static_cast<int>(html.size()), nullptr,
                                  "UTF-8",
                                  HTML_PARSE_NOERROR | HTML_PARSE_NOWARNING | HTML_PARSE_NONET |
                                      HTML_PARSE_IGNORE_ENC | static_cast<int>(XML_PARSE_HUGE)));
    if (failure_) std::rethrow_exception(failure_);
    return is_too_deep_ || !reached_end_ ? std::nullopt : std::optional(note_.finish());
  }

 private:
  struct Scope {
    Run style;
    bool keeps_space = false;
    std::size_t progress = 0;
    int items = -1;  // So far, if it is a numbered list.
    bool is_hidden = false;
  };

  /// No exception may pass through C.
  template <class Handle>
  static void relay(void* from, Handle handle) {
    auto* parser = static_cast<htmlParserCtxtPtr>(from);
    HtmlReader& reader = *static_cast<HtmlReader*>(parser->_private);
    try {
      handle(reader);
    } catch (...) {
      reader.failure_ = std::current_exception();
    }
    if (reader.failure_ || reader.is_too_deep_) xmlStopParser(parser);
  }

  static std::optional<std::string_view> attribute(const xmlChar** attributes,
                                                   std::string_view name) {
    for (; attributes != nullptr && *attributes != nullptr; attributes += 2) {
      if (view_of(attributes[0]) == name) return view_of(attributes[1]);
    }
    return std::nullopt;
  }

  void open(std::string_view tag, const xmlChar** attributes) {
    if (is_among(kBlockTags, tag)) note_.end_block();
    Scope& outer = scopes_.back();
    if (tag == "li")
      note_.set_marker(outer.items < 0 ? "- " : std::to_string(++outer.items) + ". ");
    Scope scope{outer.style, outer.keeps_space || tag == "pre", note_.progress(),
                tag == "ol" ? 0 : -1, tag == "script" || tag == "style"};
    apply_style(scope.style, tag);
    if (tag == "a") scope.style.link = attribute(attributes, "href").value_or("");
    if (tag == "br") note_.break_line();
    if (tag == "td" || tag == "th") add(" ");
    if (tag == "img") add(attribute(attributes, "alt").value_or(""));
    if (tag == "input" && attribute(attributes, "type") == "checkbox") {
      note_.set_marker(attribute(attributes, "checked") ? "[x] " : "[ ] ");
    }
    scopes_.push_back(std::move(scope));
    is_too_deep_ = is_too_deep_ || scopes_.size() > limits::kNesting;
  }

  void close(std::string_view tag) {
    if (scopes_.size() == 1) return;
    if (tag == "p" && scopes_.back().progress == note_.progress()) note_.break_line();
    if (is_among(kBlockTags, tag)) note_.end_block();
    scopes_.pop_back();
  }

  void add(std::string_view text) {
    const Scope& scope = scopes_.back();
    if (scope.is_hidden) return;
    scope.keeps_space ? note_.add(text, scope.style) : note_.add_collapsing(text, scope.style);
  }

  NoteBuilder note_;
  std::vector<Scope> scopes_{1};
  bool is_too_deep_ = false, reached_end_ = false;
  std::exception_ptr failure_;
};

}  // namespace

bool looks_like_html(std::string_view text) {
  text = trim(text);
  const std::size_t first = text.find('<');
  if (first == std::string_view::npos) return false;
  if (first == 0 && starts_with_tag(text.substr(1))) return true;
  // Where newlines make the lines, a tag here and there is only quoted, as in Markdown.
  if (text.find('\n') != std::string_view::npos) return false;
  for (std::size_t at = first; at != std::string_view::npos; at = text.find('<', at + 1)) {
    const std::string_view rest = text.substr(at + 1);
    if (rest.starts_with('/') ? starts_with_tag(rest.substr(1))
                              : rest.starts_with("br") && starts_with_tag(rest)) {
      return true;
    }
  }
  return false;
}

std::optional<RichText> read_html(std::string_view html) {
  if (html.size() > INT_MAX / 2) return std::nullopt;
  // libxml2 would stop at a NUL, or at a `<` that starts no tag, drop text.
  std::string mended;
  mended.reserve(html.size());
  for (std::size_t at = 0; at < html.size(); ++at) {
    const char next = at + 1 < html.size() ? html[at + 1] : ' ';
    if (html[at] == '<' && !is_letter(next) && next != '/' && next != '!' && next != '?') {
      mended += "&lt;";
    } else if (html[at] != '\0') {
      mended += html[at];
    }
  }
  return HtmlReader().read(mended.append("<!--").append(kEnd).append("-->"));
}

std::string to_html(std::string_view text) {
  const std::string escaped = replace_all(replace_all(text, "&", "&amp;"), "<", "&lt;");
  return "<p>" + replace_all(escaped, "\n", "</p><p>") + "</p>";
}

}  // namespace haul::onepile
