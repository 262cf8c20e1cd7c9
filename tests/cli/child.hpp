#pragma once

#include <sys/types.h>

#include <string>
#include <string_view>

#include "core/io/descriptor.hpp"

namespace haul::cli {

/// The far end of a pipe or a pseudo-terminal.
class Wire {
 public:
  static Wire pipe();
  static Wire terminal();

  /// The end that the program under test gets.
  int near_end() const { return near_.get(); }
  void close_near_end() { near_ = {}; }

  /// Reads until `text` has come since the last wait. False at the end, or after a long silence.
  bool wait_for(std::string_view text);
  /// Reads to the end, and gives all that ever came.
  const std::string& read_all();

  void type(std::string_view keys) const;
  bool echoes() const;

 private:
  bool read_more();

  Descriptor near_, far_;
  std::string received_;
  std::size_t seen_ = 0;
};

/// A shell script running in `folder`, with the built `taskhaul` on its path and the time zone UTC.
/// Both of its outputs go to the wire. A terminal is also its input, and otherwise it has none.
class Child {
 public:
  Child(const std::string& folder, const std::string& script, Wire wire = Wire::pipe());
  ~Child();
  Child(const Child&) = delete;
  Child& operator=(const Child&) = delete;

  Wire& wire() { return wire_; }
  void send(int signal) const;
  bool has_ended();
  /// Its exit status; or as a shell gives it, 128 and the signal that ended it. One that hangs is
  /// killed.
  int finish();

 private:
  bool reap(int options);

  Wire wire_;
  pid_t id_ = 0;
  int status_ = -1;
};

}  // namespace haul::cli
