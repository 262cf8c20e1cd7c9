#include "cli/terminal/escape.hpp"

#include <fmt/format.h>

#include "core/text/encoding.hpp"

namespace haul::cli {
namespace {

struct Control {
  unsigned code = 0;
  std::size_t size = 0;  // In bytes; zero for no control.
};

/// The control character that valid UTF-8 starts with.
Control control_at(std::string_view text) {
  const auto byte = [&](std::size_t i) -> unsigned { return static_cast<unsigned char>(text[i]); };
  if (byte(0) < 0x20 || byte(0) == 0x7f) return {byte(0), 1};
  if (byte(0) == 0xc2 && byte(1) < 0xa0) return {byte(1), 2};
  if (byte(0) == 0xe2) {
    const unsigned code = 0x2000 | (byte(1) & 0x3f) << 6 | (byte(2) & 0x3f);
    // The line and paragraph separators, embeddings and overrides; then the isolates.
    if ((code >= 0x2028 && code <= 0x202e) || (code >= 0x2066 && code <= 0x2069)) return {code, 3};
  }
  return {};
}

bool is_layout(std::string_view text) {
  return text.front() == '\n' || text.front() == '\t' || text.starts_with("\r\n");
}

std::string spelling_of(unsigned code) {
  if (code == '\n') return "\\n";
  if (code == '\t') return "\\t";
  if (code == '\r') return "\\r";
  return fmt::format("\\u{:04x}", code);
}

std::string escape(std::string_view bytes, bool keep_layout) {
  const std::string mended = mend_utf8(bytes);
  const std::string_view text = mended;
  std::string out;
  std::size_t copied = 0;
  for (std::size_t at = 0; at < text.size(); ++at) {
    const Control control = control_at(text.substr(at));
    if (control.size == 0 || (keep_layout && is_layout(text.substr(at)))) continue;
    out.append(text.substr(copied, at - copied)).append(spelling_of(control.code));
    copied = at + control.size;
  }
  return out.append(text.substr(copied));
}

}  // namespace

std::string escape_line(std::string_view text) { return escape(text, false); }
std::string escape_lines(std::string_view text) { return escape(text, true); }

}  // namespace haul::cli
