#pragma once

#include <string>
#include <string_view>

#include "core/finding.hpp"
#include "core/zip/zip_writer.hpp"
#include "formats/ofocus/native/element.hpp"

// A whole `contents.xml`, to and from its bytes.

namespace haul::ofocus {

/// The namespace, less the dialect's name.
inline constexpr std::string_view kNamespace = "http://www.omnigroup.com/namespace/OmniFocus/";

/// Whether a file that starts with these bytes is a `contents.xml`.
bool looks_like_document(std::string_view start);

/// Parses on all cores. If the XML is not well-formed, that is reported, and the result holds the
/// records that are. Throws Malformed if there is nothing to rescue, and a Failure for an unknown
/// dialect or a limit.
Document read_document(std::string_view bytes, const std::string& file, Findings& findings);

/// The document, whose operations are in one list, must outlive the result. That throws Malformed
/// if the root's attributes or a stray would not be well-formed.
Pieces write_document(const Document& document);

}  // namespace haul::ofocus
