#pragma once

#include <cstddef>
#include <functional>
#include <optional>
#include <string>
#include <string_view>

#include "core/finding.hpp"
#include "core/io/memory.hpp"

namespace haul {

/// A temporary folder on the real disk, removed with the object.
class Sandbox {
 public:
  Sandbox();
  ~Sandbox();
  Sandbox(const Sandbox&) = delete;
  Sandbox& operator=(const Sandbox&) = delete;

  std::string path(std::string_view inner = {}) const;
  /// Writes the files under `folder`, making folders as needed, and gives its path.
  std::string put(const FileMap& files, std::string_view folder = {}) const;
  /// Every ordinary file, hidden or not. An empty folder appears with a final slash.
  FileMap contents() const;

 private:
  std::string root_;
};

/// Gives an environment variable a value while it lives.
class Setting {
 public:
  Setting(const char* name, const char* value);
  ~Setting();
  Setting(const Setting&) = delete;
  Setting& operator=(const Setting&) = delete;

 private:
  const char* name_;
  std::optional<std::string> before_;
};

FileMap read_every_file(const FileTree& tree);
/// The finding of the Failure that `action` throws. The test fails if it throws none.
Finding finding_thrown_by(const std::function<void()>& action);

/// Byte i is i mod 251.
std::string counting_bytes(std::size_t size);
/// Bytes that do not compress, the same on every run.
std::string noise_bytes(std::size_t size);
std::string bytes_from_hex(std::string_view hex);

}  // namespace haul
