#pragma once

#include <memory>

#include "converters/input/open_input.hpp"

namespace haul {

/// Reads an unlocked folder as it would be with the files of `added`, which are as they will be
/// stored. Throws a Failure of `internal-error` unless it is then sound and has the records of
/// `meant`.
void check_read_back(OpenInput folder, std::shared_ptr<const FileTree> added, const Database& meant,
                     Host& host);

}  // namespace haul
