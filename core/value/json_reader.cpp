#include <simdjson.h>

#include <charconv>
#include <limits>
#include <nlohmann/json.hpp>

#include "core/finding.hpp"
#include "core/text/ascii.hpp"
#include "core/value/json.hpp"

// Two parsers give the same values. simdjson takes nearly all input; nlohmann takes what needs a
// number's exact spelling or an explanation of its fault.

namespace haul {
namespace {

class QuickParser {
 public:
  /// Empty if the text is for the careful parser.
  std::optional<Value> parse(std::string_view text, int max_depth) {
    padded_.assign(text);
    padded_.append(simdjson::SIMDJSON_PADDING, '\0');
    simdjson::dom::element root;
    if (parser_.parse(padded_.data(), text.size(), false).get(root) != simdjson::SUCCESS) return {};
    declined_ = false;
    Value value = convert(root, max_depth);
    return declined_ ? std::nullopt : std::optional(std::move(value));
  }

 private:
  Value convert(simdjson::dom::element element, int depth_left) {
    using Type = simdjson::dom::element_type;
    switch (element.type()) {
      case Type::STRING:
        return element.get_string().value_unsafe();
      case Type::INT64:
        return element.get_int64().value_unsafe();
      case Type::BOOL:
        return element.get_bool().value_unsafe();
      case Type::NULL_VALUE:
        return {};
      case Type::ARRAY:
        return build<Array>(element.get_array().value_unsafe(), depth_left,
                            [&](auto at) { return convert(*at, depth_left - 1); });
      case Type::OBJECT:
        return build<Object>(element.get_object().value_unsafe(), depth_left, [&](auto at) {
          return Member{at.key(), convert(at.value(), depth_left - 1)};
        });
      default:
        declined_ = true;
        return {};
    }
  }

  template <class Result, class Container, class Convert>
  Value build(Container container, int depth_left, Convert convert_item) {
    constexpr std::size_t kUncounted = 0xFFFFFF;  // Where simdjson's count of items saturates.
    declined_ = declined_ || depth_left == 0 || container.size() >= kUncounted;
    if (declined_) return {};
    auto next = container.begin();
    return Result::build(container.size(), [&](std::size_t) { return convert_item(next++); });
  }

  simdjson::dom::parser parser_;
  std::string padded_;
  bool declined_ = false;
};

/// Receives nlohmann's parsing events.
class CarefulParser {
 public:
  CarefulParser(std::string_view file, int max_depth) : file_(file), max_depth_(max_depth) {}

  Value result() { return std::move(values_.back()); }

  bool null() { return add({}); }
  bool boolean(bool value) { return add(value); }
  bool number_integer(std::int64_t value) { return add(value); }
  bool number_unsigned(std::uint64_t value) {
    const bool fits = value <= std::uint64_t{std::numeric_limits<std::int64_t>::max()};
    return add(fits ? Value(value) : Value(Number(std::to_string(value))));
  }
  bool number_float(double /*value*/, std::string literal) {
    // nlohmann puts the locale's decimal point in the literal.
    std::replace(literal.begin(), literal.end(), ',', '.');
    return add(Number(literal));
  }
  bool string(std::string& text) { return add(text); }
  bool key(std::string& text) { return add(text); }
  static bool binary(nlohmann::json::binary_t& /*bytes*/) { return false; }

  bool start_array(std::size_t /*size*/) { return open(); }
  bool start_object(std::size_t /*size*/) { return open(); }
  bool end_array() {
    return close(Array::build(values_.size() - starts_.back(), [&](std::size_t i) {
      return std::move(values_[starts_.back() + i]);
    }));
  }
  bool end_object() {
    return close(Object::build((values_.size() - starts_.back()) / 2, [&](std::size_t i) {
      const std::size_t at = starts_.back() + 2 * i;
      return Member{values_[at].shared_text(), std::move(values_[at + 1])};
    }));
  }

  static bool parse_error(std::size_t position, const std::string& /*token*/,
                          const std::exception& error) {
    // Keep the cause alone: the rest quotes the input, which may be private.
    std::string_view cause = error.what();
    const std::size_t dash = cause.find(" - ");
    cause.remove_prefix(dash != std::string_view::npos ? dash + 3 : cause.find("] ") + 2);
    cause = cause.substr(0, cause.find("; last read"));
    throw Malformed("invalid JSON (" + std::string(cause) + ")", position > 0 ? position - 1 : 0);
  }

 private:
  bool add(Value value) {
    values_.push_back(std::move(value));
    return true;
  }
  bool open() {
    if (starts_.size() >= static_cast<std::size_t>(max_depth_)) fail_nesting_limit(file_);
    starts_.push_back(values_.size());
    return true;
  }
  bool close(Value container) {
    values_.resize(starts_.back());
    starts_.pop_back();
    return add(std::move(container));
  }

  std::string_view file_;
  int max_depth_;
  std::vector<Value> values_;  // Of all open containers; an object's keys and values alternate.
  std::vector<std::size_t> starts_;  // Where each open container's values start.
};

/// The code unit of the `\uXXXX` at `at`, or zero.
unsigned escaped_unit(std::string_view text, std::size_t at) {
  if (at + 6 > text.size() || text[at] != '\\' || text[at + 1] != 'u') return 0;
  unsigned unit = 0;
  std::from_chars(text.data() + at + 2, text.data() + at + 6, unit, 16);
  return unit;
}

/// JavaScript writes half of a surrogate pair when text is cut inside an emoji. That is valid
/// JSON, but UTF-8 has no form for it, so it becomes U+FFFD.
std::string without_lone_surrogates(std::string_view text) {
  std::string mended(text);
  for (std::size_t at = text.find('\\'); at != std::string_view::npos; at = text.find('\\', at)) {
    const unsigned unit = escaped_unit(text, at);
    if ((unit & 0xFC00U) == 0xD800U && (escaped_unit(text, at + 6) & 0xFC00U) == 0xDC00U) {
      at += 12;
      continue;
    }
    if ((unit & 0xF800U) == 0xD800U) mended.replace(at + 2, 4, "fffd");
    at += 2;
  }
  return mended;
}

}  // namespace

Value parse_json(std::string_view text, std::string_view file, int max_depth) {
  thread_local QuickParser quick;
  if (std::optional<Value> value = quick.parse(text, max_depth)) return std::move(*value);

  // nlohmann would take a zero byte for the end of the text.
  if (const std::size_t zero = text.find('\0'); zero != std::string_view::npos) {
    throw Malformed("invalid JSON (a zero byte)", zero);
  }
  CarefulParser careful(file, max_depth);
  nlohmann::json::sax_parse(without_lone_surrogates(text), &careful);
  return careful.result();
}

Value parse_number(std::string_view text) {
  if (const auto integer = parse_integer(text)) return *integer;
  text = trim(text);
  std::string literal = text.starts_with('-') ? "-" : "";
  if (text.starts_with('-') || text.starts_with('+')) text.remove_prefix(1);
  if (text.empty() || (!is_digit(text.front()) && text.front() != '.')) return {};
  literal += text.front() == '.' ? "0" : "";
  literal += text;
  try {
    return parse_json(literal, "");
  } catch (const Malformed&) {
    return {};
  }
}

}  // namespace haul
