#pragma once

#include <memory>
#include <string>

#include "core/io/stored_tree.hpp"

namespace haul {

/// The files under the folder at `path`, litter and all. It is listed when `paths()` is first
/// called. A link to a file inside the folder counts as that file; any other link to a file, and a
/// pipe or device, is listed but cannot be opened. A link to a folder is not followed. Throws
/// std::system_error if the folder itself cannot be opened.
std::shared_ptr<const StoredTree> folder_tree(const std::string& path);

/// The file at `real`, a path without links, as an input of this name. Throws as `folder_tree`
/// does.
Input file_input(std::string name, std::string_view real);

}  // namespace haul
