#pragma once

#include <memory>

#include "core/io/file_tree.hpp"
#include "core/value/json_cursor.hpp"

namespace haul::archive {

void encode_base64(Source& bytes, Sink& text);

/// The bytes spelled by the Base64 at `range` of `file`: the inside of a JSON string, so escapes
/// and line breaks are allowed. Reading throws Malformed if it is not Base64.
std::unique_ptr<Source> decode_base64(std::unique_ptr<File> file, Range range);

}  // namespace haul::archive
