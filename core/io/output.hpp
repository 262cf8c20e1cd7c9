#pragma once

#include <memory>
#include <string>
#include <string_view>

#include "core/io/stream.hpp"
#include "core/value/time.hpp"

namespace haul {

/// Files being written. Paths are relative and use `/`; folders are made as needed. Safe to use
/// from several threads. A path that is not safe (`is_safe_path`) is a Failure of `unsafe-path`,
/// and any other trouble one of `write-failed`.
class OutputTree {
 public:
  virtual ~OutputTree() = default;

  virtual std::unique_ptr<Sink> create(std::string_view path) = 0;
  /// For a folder that must exist even when it is empty.
  virtual void make_folder(std::string_view path) = 0;
  /// Sets when a closed file was last modified.
  virtual void set_time(std::string_view path, Time time) = 0;

  /// Whether a sidecar has a sound file of this name already, which then stays and need not be
  /// made.
  virtual bool keeps(std::string_view /*path*/) { return false; }

  /// Creates a whole file at once.
  void write(std::string_view path, std::string_view contents);
};

/// Where a format writes. Nothing written here is seen until the caller commits it.
class Output {
 public:
  virtual ~Output() = default;

  /// For a format that is a folder.
  virtual OutputTree& folder() = 0;
  /// For a format that is one file. The caller closes it.
  virtual Sink& file() = 0;

  /// The folder `NAME.files` beside the one file; null on standard output. Files in it are named
  /// by their content: they arrive before the file that refers to them, and those of an output
  /// that is replaced go after it.
  virtual OutputTree* sidecar() = 0;
  /// That folder's name.
  virtual std::string sidecar_name() const = 0;
};

}  // namespace haul
