#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <string_view>

#include "core/io/file_tree.hpp"

namespace haul::archive {

/// Bytes of a file.
struct Range {
  std::uint64_t offset = 0;
  std::uint64_t size = 0;

  std::uint64_t end() const { return offset + size; }
};

/// Steps through a JSON file of any size, holding only a window of it. It finds where values end,
/// going by quotes and brackets, and leaves the rest of the syntax to the parser. What is wrong
/// with those is thrown as Malformed, with its offset in the file.
class Cursor {
 public:
  static constexpr int kEnd = -1;

  /// Starts after a byte order mark. `name` is for the Failure of nesting past the limit.
  Cursor(std::unique_ptr<File> file, std::string name);

  std::uint64_t offset() const { return window_offset_ + at_; }
  void seek(std::uint64_t offset);

  /// The next character that is not white space, or kEnd. The cursor stops in front of it.
  int peek();
  /// How far the character that `peek` found is indented, if it is the first on its line.
  std::optional<std::size_t> indent() const;
  bool accept(char c);
  void expect(char c);
  /// Moves to the end of the line.
  void skip_line();

  Range skip_value();
  /// Skips a value, and gives its text.
  std::string copy_value();

  /// Throws for what stands at the cursor.
  [[noreturn]] void fail(std::string_view expected);

 private:
  /// Whether there is a character at the cursor, after moving the window if need be.
  bool has_more() { return at_ < window_.size() || move_window(); }
  bool move_window();
  void skip_string();
  void skip_container();
  void skip_word();

  std::unique_ptr<File> file_;
  std::string name_;
  std::string window_;
  std::uint64_t window_offset_ = 0;
  std::size_t at_ = 0;

  std::uint64_t line_start_ = 0;    // Of the last line that `peek` entered,
  std::uint64_t line_content_ = 0;  // and where its first character stands.

  std::optional<std::string> copy_;  // While copying: the text that has left the window,
  std::size_t copy_from_ = 0;        // and where the rest of it starts.
};

}  // namespace haul::archive
