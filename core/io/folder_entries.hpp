#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

namespace haul {

struct FolderEntry {
  enum class Type : std::uint8_t { folder, link, other };

  std::string name;
  Type type = Type::other;
};

/// What is directly in the folder `path`, which is relative to the open folder `base`, in no
/// order. Empty, with `errno` set, if it cannot be read or is a link.
std::optional<std::vector<FolderEntry>> list_folder(int base, const std::string& path);

}  // namespace haul
