#include "cli/terminal/prompt.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <termios.h>
#include <unistd.h>

#include <cerrno>
#include <system_error>

#include "cli/terminal/console.hpp"
#include "core/finding.hpp"
#include "core/io/descriptor.hpp"
#include "core/io/interrupt.hpp"

namespace haul::cli {
namespace {

constexpr std::size_t kMostBytes = 16384;

/// Keeps a terminal from showing what is typed, until it is destroyed or a signal ends the process.
class HiddenInput {
 public:
  HiddenInput(int terminal, const termios& usual, const Console& screen)
      : terminal_(terminal), usual_(usual), screen_(screen), on_interrupt_([this] { restore(); }) {
    termios hidden = usual;
    hidden.c_lflag &= ~static_cast<tcflag_t>(ECHO | ECHONL);
    hidden.c_lflag |= ICANON;
    // After a suspension, the shell would hand the terminal back with its echo on.
    hidden.c_cc[VSUSP] = _POSIX_VDISABLE;
    const auto deferred = defer_interrupts();
    tcsetattr(terminal_, TCSANOW, &hidden);
  }
  ~HiddenInput() { restore(); }
  HiddenInput(const HiddenInput&) = delete;
  HiddenInput& operator=(const HiddenInput&) = delete;

 private:
  void restore() const {
    tcsetattr(terminal_, TCSANOW, &usual_);
    screen_.try_write("\n");
  }

  int terminal_;
  termios usual_;
  const Console& screen_;
  OnInterrupt on_interrupt_;
};

/// Reads straight into guarded memory, to the end of the input or with `one_line` of a line.
Secret read_secret(int descriptor, bool one_line) {
  Secret secret(kMostBytes);
  std::size_t size = 0;
  while (!one_line || !secret.view().substr(0, size).ends_with('\n')) {
    if (size == kMostBytes)
      throw std::system_error(std::make_error_code(std::errc::file_too_large));
    const ssize_t count = read(descriptor, secret.bytes().data() + size, kMostBytes - size);
    if (count == 0) break;
    if (count < 0 && errno != EINTR) throw std::system_error(errno, std::generic_category());
    if (count > 0) size += static_cast<std::size_t>(count);
  }
  std::string_view text = secret.view().substr(0, size);
  if (text.starts_with("\xef\xbb\xbf")) text.remove_prefix(3);
  if (text.ends_with('\n')) text.remove_suffix(1);
  if (text.ends_with('\r')) text.remove_suffix(1);
  return Secret(text);
}

[[noreturn]] void fail_password_file(const std::string& path, std::string_view cause) {
  throw Failure({.code = Code::password_required,
                 .message = fmt::format("The password file {} cannot be read: {}.", path, cause),
                 .advice = "It should hold the password alone, as UTF-8."});
}

}  // namespace

std::optional<Secret> prompt_for_password(std::string_view question) {
  const Descriptor own(open("/dev/tty", O_RDWR | O_NOCTTY | O_CLOEXEC));
  const int keyboard = own ? own.get() : STDIN_FILENO;
  const Console screen(own ? own.get() : STDERR_FILENO);
  termios usual{};
  if (tcgetattr(keyboard, &usual) != 0) return std::nullopt;

  const HiddenInput hidden(keyboard, usual, screen);
  screen.try_write(question);
  try {
    return read_secret(keyboard, true);
  } catch (const std::system_error&) {
    return std::nullopt;  // The terminal has gone.
  }
}

Secret read_password_file(const std::string& path) {
  try {
    const Descriptor file(path == "-" ? dup(STDIN_FILENO)
                                      : open(path.c_str(), O_RDONLY | O_CLOEXEC));
    if (!file) throw std::system_error(errno, std::generic_category());
    Secret password = read_secret(file.get(), false);
    if (password.view().starts_with("\xff\xfe") || password.view().starts_with("\xfe\xff")) {
      fail_password_file(path, "it was saved as UTF-16");
    }
    return password;
  } catch (const std::system_error& error) {
    fail_password_file(path, describe_error(error.code().value()));
  }
}

}  // namespace haul::cli
