#pragma once

#include "core/format.hpp"

namespace haul::archive {

/// Whether the input is one file that names the archive as its `format`.
bool is_archive(const Input& input);

Reading read_archive(const Input& input, const ReadOptions& options, Progress& progress);

/// See `Format` for these.
Value extra_of(const Input& input);
std::vector<std::string> files_named_by(const Input& input);

}  // namespace haul::archive
