#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>

#include "core/io/stream.hpp"

namespace haul::cli {

enum class Style : std::uint8_t { plain, bold, dim, red, green, yellow, cyan, found };

/// Standard output, standard error or a terminal. It does not own the descriptor.
class Console {
 public:
  explicit Console(int descriptor);

  bool is_terminal() const { return terminal_; }
  /// Whether it is a terminal that can redraw a line.
  bool is_smart() const { return smart_; }
  /// The terminal's columns; without end for anything else.
  std::size_t width() const;

  /// The text, escaped, and in the style if colour is wanted.
  std::string paint(std::string_view text, Style style = Style::plain) const;

  /// Unbuffered, and as it is. Returns errno, or zero.
  int try_write(std::string_view bytes) const;
  /// A closed pipe ends the process quietly; other trouble is a Failure of `write-failed`.
  void write(std::string_view bytes) const;

 private:
  int descriptor_;
  bool terminal_, smart_, colour_;
};

/// Passes a document on to a terminal with its control characters escaped.
class ScreenSink : public Sink {
 public:
  explicit ScreenSink(const Console& console) : console_(console) {}
  void write(std::string_view bytes) override;
  void close() override;

 private:
  const Console& console_;
  std::string line_;  // Held back until it ends, so that no character is split.
};

/// The variable's value; empty if it is not set.
std::string_view environment(const char* name);

}  // namespace haul::cli
