#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "core/io/file_tree.hpp"
#include "formats/ofocus/container/graph.hpp"

namespace haul::ofocus {

inline constexpr std::string_view kContentsName = "contents.xml";
inline constexpr std::string_view kCapabilitySuffix = ".capability";

enum class Role : std::uint8_t { zip, client, capability, data, mail_drop, unfinished, stray };

/// What a file is, going by its path in the bundle.
Role role_of(std::string_view path);

/// A bundle's files by their role.
struct Bundle {
  Bundle() = default;
  explicit Bundle(const FileTree& tree);

  std::vector<Zip> zips;
  std::vector<std::string> clients, capabilities, data, others;
};

/// The `file-left-behind` finding for a file that is not part of the database.
Finding left_behind(const std::string& path);

}  // namespace haul::ofocus
