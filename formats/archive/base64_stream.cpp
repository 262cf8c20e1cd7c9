#include "formats/archive/base64_stream.hpp"

#include <algorithm>

#include "core/finding.hpp"
#include "core/text/ascii.hpp"
#include "core/text/encoding.hpp"
#include "core/value/json.hpp"

namespace haul::archive {
namespace {

class Base64Source : public Source {
 public:
  Base64Source(std::unique_ptr<File> file, Range range) : file_(std::move(file)), rest_(range) {}

  std::size_t read(std::span<char> buffer) override {
    while (given_ == bytes_.size() && rest_.size > 0) decode_more();
    const std::size_t count = bytes_.copy(buffer.data(), buffer.size(), given_);
    given_ += count;
    return count;
  }

 private:
  static constexpr std::uint64_t kPiece = 64 << 10;
  static constexpr std::size_t kLongestEscape = 6;

  void decode_more() {
    const std::size_t left_over = escaped_.size();
    const auto count = static_cast<std::size_t>(std::min(rest_.size, kPiece));
    escaped_.resize(left_over + count);
    file_->read_at(rest_.offset, std::span(escaped_).subspan(left_over));
    rest_ = {rest_.offset + count, rest_.size - count};
    unescape();

    const std::size_t whole = rest_.size == 0 ? digits_.size() : digits_.size() / 4 * 4;
    std::optional<std::string> bytes = from_base64(std::string_view(digits_).substr(0, whole));
    if (!bytes) throw Malformed("its data is not Base64");
    digits_.erase(0, whole);
    bytes_ = std::move(*bytes);
    given_ = 0;
  }

  /// Moves `escaped_` to `digits_`, but for an escape that the next piece may complete.
  void unescape() {
    const std::size_t last = escaped_.rfind('\\');
    if (last == std::string::npos && escaped_.find(' ') == std::string::npos) {
      digits_ += escaped_;
      escaped_.clear();
      return;
    }
    const bool open =
        rest_.size > 0 && last != std::string::npos && last + kLongestEscape > escaped_.size();
    const std::size_t whole = open ? last : escaped_.size();
    const Value text = parse_json('"' + escaped_.substr(0, whole) + '"', "");
    for (const char c : text.text()) {
      if (!is_space(c)) digits_ += c;
    }
    escaped_.erase(0, whole);
  }

  std::unique_ptr<File> file_;
  Range rest_;
  std::string escaped_, digits_, bytes_;
  std::size_t given_ = 0;  // Of `bytes_`.
};

}  // namespace

void encode_base64(Source& bytes, Sink& text) {
  std::string pending;
  drain(bytes, [&](std::string_view piece) {
    pending += piece;
    const std::size_t whole = pending.size() / 3 * 3;
    text.write(to_base64(std::string_view(pending).substr(0, whole)));
    pending.erase(0, whole);
  });
  text.write(to_base64(pending));
}

std::unique_ptr<Source> decode_base64(std::unique_ptr<File> file, Range range) {
  return std::make_unique<Base64Source>(std::move(file), range);
}

}  // namespace haul::archive
