#pragma once

#include <string>
#include <string_view>

#include "core/io/memory.hpp"

namespace haul::fuzz {

/// Each target defines this. It may refuse its input with a Failure or as Malformed; any other
/// exception is a fault.
void try_input(const std::string& bytes);

/// Stops the program unless `holds`.
void require(bool holds, std::string_view what);

/// Reads the files, however damaged, and writes what they hold in every format. From each lossless
/// one, the same records must come back without damage. `file` names an input that is one file.
void read_and_convert(std::string_view format, FileMap files, const std::string& file = "");

}  // namespace haul::fuzz
