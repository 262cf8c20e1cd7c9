#pragma once

#include <functional>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "core/finding.hpp"
#include "core/io/file_tree.hpp"

namespace haul {

/// Whether a path is one that the bundle's format gives to a file.
using Ownership = std::function<bool(std::string_view path)>;

/// A second copy of a file, as a sync service leaves it.
struct ConflictedCopy {
  std::string path, original;
  bool stands_in = false;  ///< The original is absent, and this one is read under its name.
};

/// The bundle's second copies, of single files and of whole folders, in the order of their paths.
std::vector<ConflictedCopy> find_copies(const FileTree& bundle, const Ownership& owns);

/// A view that does not list the copies, though they still open.
std::shared_ptr<const FileTree> without_copies(std::shared_ptr<const FileTree> bundle,
                                               const std::vector<ConflictedCopy>& copies);

/// Compares a copy with its original in such a view. Give it the decrypted view of an encrypted
/// bundle, since one file encrypts differently each time.
Finding check_copy(const FileTree& bundle, const ConflictedCopy& copy);

/// Whether the two are the same before any decryption; false if either cannot be read.
bool is_stored_alike(const FileTree& bundle, const ConflictedCopy& copy);

}  // namespace haul
