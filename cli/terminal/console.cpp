#include "cli/terminal/console.hpp"

#include <fmt/format.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <csignal>
#include <cstdlib>

#include "cli/terminal/escape.hpp"
#include "core/finding.hpp"
#include "core/io/descriptor.hpp"
#include "core/io/interrupt.hpp"

namespace haul::cli {

Console::Console(int descriptor)
    : descriptor_(descriptor),
      terminal_(isatty(descriptor) == 1),
      smart_(terminal_ && environment("TERM") != "dumb"),
      colour_(smart_ && environment("NO_COLOR").empty()) {}

std::size_t Console::width() const {
  constexpr std::size_t kUsualWidth = 80;
  if (!terminal_) return SIZE_MAX;
  winsize size{};
  return ioctl(descriptor_, TIOCGWINSZ, &size) == 0 && size.ws_col > 0 ? size.ws_col : kUsualWidth;
}

std::string Console::paint(std::string_view text, Style style) const {
  constexpr std::array<std::string_view, 8> kCodes = {"",   "1",  "2",  "1;31",
                                                      "32", "33", "36", "1;7"};
  if (!colour_ || style == Style::plain || text.empty()) return escape_line(text);
  return fmt::format("\x1b[{}m{}\x1b[0m", kCodes.at(static_cast<std::size_t>(style)),
                     escape_line(text));
}

int Console::try_write(std::string_view bytes) const {
  while (!bytes.empty()) {
    const ssize_t written = ::write(descriptor_, bytes.data(), bytes.size());
    if (written < 0 && errno != EINTR) return errno;
    if (written > 0) bytes.remove_prefix(static_cast<std::size_t>(written));
  }
  return 0;
}

void Console::write(std::string_view bytes) const {
  const int error = try_write(bytes);
  if (error == 0) return;
  if (error == EPIPE) end_by_signal(SIGPIPE);
  throw Failure(
      {.code = Code::write_failed,
       .message = fmt::format("Standard output cannot be written to: {}.", describe_error(error))});
}

void ScreenSink::write(std::string_view bytes) {
  if (const std::size_t end = bytes.rfind('\n'); end != std::string_view::npos) {
    line_ += bytes.substr(0, end + 1);
    bytes.remove_prefix(end + 1);
    ScreenSink::close();
  }
  line_ += bytes;
}

void ScreenSink::close() {
  console_.write(escape_lines(line_));
  line_.clear();
}

std::string_view environment(const char* name) {
  const char* value = std::getenv(name);
  return value != nullptr ? value : "";
}

}  // namespace haul::cli
