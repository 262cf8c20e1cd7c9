#pragma once

#include <memory>
#include <string>

#include "core/io/stored_tree.hpp"

namespace haul {

/// The files in a zip, read in place. A large one is unpacked as it is read, in bounded memory, and
/// afresh when a read goes far back. `name` stands for the zip in messages. Throws as ZipReader.
std::shared_ptr<const StoredTree> zip_tree(std::unique_ptr<File> file, std::string name);

}  // namespace haul
