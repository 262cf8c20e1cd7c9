#include "core/value/json_cursor.hpp"

#include <algorithm>
#include <utility>

#include "core/finding.hpp"
#include "core/limits.hpp"
#include "core/text/ascii.hpp"
#include "core/value/json_escape.hpp"

namespace haul {
namespace {

constexpr std::uint64_t kWindowBytes = 256 << 10;
constexpr std::string_view kByteOrderMark = "\xEF\xBB\xBF";

}  // namespace

JsonCursor::JsonCursor(Read read, std::uint64_t size, std::string_view name, int max_depth)
    : read_(std::move(read)), size_(size), name_(name), max_depth_(max_depth) {
  if (has_more() && window_.starts_with(kByteOrderMark)) at_ = kByteOrderMark.size();
}

bool JsonCursor::move_window() {
  if (window_offset_ + window_.size() >= size_) return false;
  if (copy_) copy_->append(window_, std::exchange(copy_from_, 0));
  window_offset_ += window_.size();
  at_ = 0;
  buffer_.resize(static_cast<std::size_t>(std::min(size_ - window_offset_, kWindowBytes)));
  window_ = buffer_;
  read_(window_offset_, buffer_);
  return true;
}

void JsonCursor::seek(std::uint64_t offset) {
  copy_.reset();
  if (offset < window_offset_ || offset > window_offset_ + window_.size()) {
    window_ = {};
    window_offset_ = offset;
  }
  at_ = static_cast<std::size_t>(offset - window_offset_);
}

int JsonCursor::peek() {
  bool new_line = false;
  for (; has_more() && is_space(window_[at_]); ++at_) {
    if (window_[at_] != '\n') continue;
    new_line = true;
    line_start_ = offset() + 1;
  }
  if (new_line) line_content_ = offset();
  return has_more() ? static_cast<unsigned char>(window_[at_]) : kEnd;
}

std::optional<std::size_t> JsonCursor::indent() const {
  if (offset() != line_content_) return std::nullopt;
  return static_cast<std::size_t>(line_content_ - line_start_);
}

bool JsonCursor::accept(char c) {
  if (peek() != c) return false;
  ++at_;
  return true;
}

void JsonCursor::expect(char c) {
  if (!accept(c)) fail(std::string("'") + c + "'");
}

void JsonCursor::skip_line() {
  while (has_more() && window_[at_] != '\n') ++at_;
}

void JsonCursor::fail(std::string_view expected) {
  throw Malformed(has_more() ? "expected " + std::string(expected) : "the file is cut short",
                  offset());
}

Range JsonCursor::skip_value() {
  const int first = peek();
  const std::uint64_t start = offset();
  if (first == '"') {
    skip_string();
  } else if (first == '{' || first == '[') {
    skip_container();
  } else {
    skip_word();
    if (offset() == start) fail("a value");
  }
  return {start, offset() - start};
}

std::string JsonCursor::copy_value() {
  peek();
  copy_.emplace();
  copy_from_ = at_;
  skip_value();
  std::string text = std::move(*copy_);
  copy_.reset();
  return text.append(window_, copy_from_, at_ - copy_from_);
}

void JsonCursor::skip_string() {
  ++at_;
  while (has_more()) {
    at_ = find_escape(window_, at_);
    if (at_ == window_.size()) continue;
    const char c = window_[at_];
    if (c == '\n') break;
    ++at_;
    if (c == '"') return;
    if (c == '\\' && has_more()) ++at_;
  }
  fail("a closing quote");
}

void JsonCursor::skip_container() {
  std::string closers;
  char previous = 0;
  do {
    if (!has_more()) fail("more");
    const char c = window_[at_];
    if (c == '{' || c == '[') {
      // This catches a missing brace at the next record, rather than at the end of the list.
      if (closers.ends_with('}') && previous != ':') fail("a key or '}'");
      if (std::ssize(closers) == max_depth_) fail_nesting_limit(name_);
      closers += c == '{' ? '}' : ']';
    } else if (c == '}' || c == ']') {
      if (c != closers.back()) fail(closers.back() == '}' ? "'}'" : "']'");
      closers.pop_back();
    }
    if (c == '"') {
      skip_string();
    } else {
      ++at_;
    }
    if (!is_space(c)) previous = c;
  } while (!closers.empty());
}

void JsonCursor::skip_word() {
  constexpr std::string_view kDelimiters = " \t\r\n,:{}[]\"";
  while (has_more() && kDelimiters.find(window_[at_]) == std::string_view::npos) ++at_;
}

}  // namespace haul
