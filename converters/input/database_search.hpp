#pragma once

#include <memory>
#include <string>
#include <vector>

#include "core/io/file_tree.hpp"

namespace haul {

class Format;
using Formats = std::vector<const Format*>;

/// The first of the formats that recognises the input, or null.
const Format* recognise(const Input& input, const Formats& formats);

struct FoundDatabase {
  const Format* format = nullptr;
  std::string path;  ///< Empty for the tree itself.
  bool is_file = false;
};

/// The bundles in a tree, in order of path: the tree itself, or else its folders to some depth.
std::vector<FoundDatabase> find_bundles(const std::shared_ptr<const FileTree>& tree,
                                        const Formats& formats);

/// The same; but if there are none, the one-file databases that lie nearest to the top.
std::vector<FoundDatabase> find_databases(const std::shared_ptr<const FileTree>& tree,
                                          const Formats& formats);

}  // namespace haul
