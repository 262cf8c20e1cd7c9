#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "formats/ofocus/container/contents.hpp"

// OmniFocus 1 and early 2 keep an attachment's bytes inline: as `data/ATTACHMENT-ID/FILE-NAME` in
// the zip of the transaction that adds it. A folder is several such entries.

namespace haul::ofocus {

/// `data/ATTACHMENT-ID/`
std::string inline_prefix(std::string_view attachment);
/// The id of the attachment that an entry's name points at; empty for a name of another form.
std::string_view attachment_in(std::string_view entry);

/// Moves an attachment's entries out of a transaction's, and takes the prefix off their names.
Entries take_inline_files(Entries& entries, std::string_view attachment);

/// A folder's files as one blob: a zip, whose bytes depend on nothing but the files. It is put
/// together in memory whenever it is opened.
DataFile pack_folder(const Entries& files);
/// The files that `pack_folder` made this of. Empty for any other bytes.
std::optional<Entries> unpack_folder(const DataFile& folder);

}  // namespace haul::ofocus
