#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "core/io/file_tree.hpp"

// Where things are in a workspace: `info.json`, and numbered files in `transactions/INSTANCE/` and
// `assets/INSTANCE/`.

namespace haul::onepile {

inline constexpr std::string_view kInfoFile = "info.json";
inline constexpr std::string_view kTransactions = "transactions";
inline constexpr std::string_view kAssets = "assets";
/// The instance that our own blocks and assets go into, in a workspace that we write whole.
inline constexpr std::string_view kOurInstance = "7A5C4A01-3B1E-4C0D-9E57-7461736B686C";

/// A numbered file's path, taken apart. Its views are into the path.
struct Place {
  std::string_view folder;  ///< kTransactions or kAssets
  std::string_view instance;
  std::uint64_t number = 0;
  std::string_view suffix;  ///< Such as `.dat`; normally none.

  static std::optional<Place> parse(std::string_view path);
  /// The number goes as its count of base-1000 digits and then the digits: 1000 is `2/1/0`.
  std::string path() const;
};

bool is_instance_name(std::string_view name);

/// A new instance to append in: a random UUID that starts as `kOurInstance` does.
std::string new_appending_instance();
bool is_appending_instance(std::string_view name);
inline bool is_our_instance(std::string_view name) {
  return name == kOurInstance || is_appending_instance(name);
}

/// A workspace's files by their role. It views the tree's paths.
struct Workspace {
  struct File {
    std::string_view path;
    Place place;
  };

  explicit Workspace(const FileTree& tree);

  std::vector<File> blocks;  ///< By instance, then number; one for each.
  std::vector<File> assets;  ///< Likewise sorted.
  /// Blocks whose number another file has already, and that other's path.
  std::vector<std::pair<std::string_view, std::string_view>> doubles;
  std::vector<std::string_view> strays;
};

}  // namespace haul::onepile
