#pragma once

#include <memory>
#include <string>

#include "core/io/descriptor.hpp"
#include "core/io/file_tree.hpp"

namespace haul {

/// Reads a stream to its end, so that it can be read again and in any order: into memory, or when
/// it is large into a nameless temporary file. The result has it as the file `name`, among those of
/// `around`, if that is given.
std::shared_ptr<const FileTree> spool(Descriptor pipe, const std::string& name,
                                      std::shared_ptr<const FileTree> around = nullptr);
std::shared_ptr<const FileTree> spool(Source& source, const std::string& name,
                                      std::shared_ptr<const FileTree> around = nullptr);

}  // namespace haul
