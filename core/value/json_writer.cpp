#include <fmt/format.h>

#include <array>
#include <utility>

#include "core/text/encoding.hpp"
#include "core/value/json.hpp"
#include "core/value/json_escape.hpp"

namespace haul {
namespace {

/// Spells values as JSON. Most pieces are a few bytes, and gathering them first is far quicker than
/// appending each to a string.
class Printer {
 public:
  explicit Printer(std::string& out) : out_(out) {}

  void flush() { out_.append(gathered_.data(), std::exchange(size_, 0)); }

  void print_string(std::string_view text) {
    put('"');
    for (std::size_t start = 0;;) {
      const std::size_t stop = find_escape(text, start);
      put(text.substr(start, stop - start));
      if (stop == text.size()) break;
      put_escape(text[stop]);
      start = stop + 1;
    }
    put('"');
  }

  void print(const Value& value) {
    if (const auto* text = value.get<Text>()) {
      print_string(*text);
    } else if (const auto* time = value.get<Time>()) {
      put('"');
      put(time->spelled().view());
      put('"');
    } else if (const auto* integer = value.get<std::int64_t>()) {
      const fmt::format_int digits(*integer);
      put({digits.data(), digits.size()});
    } else if (const auto* members = value.get<Object>()) {
      put('{');
      for (const Member& member : *members) {
        if (&member != members->begin()) put(',');
        print_string(member.key);
        put(':');
        print(member.value);
      }
      put('}');
    } else if (const auto* items = value.get<Array>()) {
      put('[');
      for (const Value& item : *items) {
        if (&item != items->begin()) put(',');
        print(item);
      }
      put(']');
    } else if (const auto* number = value.get<Number>()) {
      put(number->literal());
    } else {
      put(value.is_null() ? "null" : value.flag() ? "true" : "false");
    }
  }

 private:
  void put(char c) {
    if (size_ == gathered_.size()) flush();
    gathered_[size_++] = c;
  }

  void put(std::string_view piece) {
    if (piece.size() > gathered_.size() - size_) {
      flush();
      out_ += piece;
    } else {
      size_ += piece.copy(gathered_.data() + size_, piece.size());
    }
  }

  void put_escape(char c) {
    const std::size_t usual = std::string_view("\"\\\n\r\t").find(c);
    if (usual == std::string_view::npos) return put("\\u00" + to_hex({&c, 1}));
    put('\\');
    put("\"\\nrt"[usual]);
  }

  std::string& out_;
  std::array<char, 512> gathered_;
  std::size_t size_ = 0;
};

void append_indented(std::string& out, const Value& value, std::size_t indent) {
  const bool is_object = value.is<Object>();
  const std::size_t size = is_object ? value.members().size() : value.items().size();
  if (size == 0) return append_json(out, value);
  out += is_object ? '{' : '[';
  for (std::size_t i = 0; i < size; ++i) {
    out += i == 0 ? "\n" : ",\n";
    out.append(indent + 2, ' ');
    if (is_object) {
      append_json_string(out, value.members()[i].key);
      out += ": ";
    }
    append_indented(out, is_object ? value.members()[i].value : value.items()[i], indent + 2);
  }
  out += '\n';
  out.append(indent, ' ');
  out += is_object ? '}' : ']';
}

}  // namespace

void append_json_string(std::string& out, std::string_view text) {
  Printer printer(out);
  printer.print_string(text);
  printer.flush();
}

void append_json(std::string& out, const Value& value) {
  Printer printer(out);
  printer.print(value);
  printer.flush();
}

std::string to_json(const Value& value) {
  std::string out;
  append_json(out, value);
  return out;
}

std::string to_indented_json(const Value& value) {
  std::string out;
  append_indented(out, value, 0);
  return out;
}

}  // namespace haul
