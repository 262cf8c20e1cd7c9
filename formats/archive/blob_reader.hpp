#pragma once

#include "core/model/database.hpp"
#include "formats/archive/listed_records.hpp"

namespace haul::archive {

/// Each path, sorted, at which a blob's `file` may be looked for. Throws a Failure if damage hides
/// any.
std::vector<std::string> blob_files(const FileIndex& index, Document& document);

/// Checks each blob's bytes, gives the database those that can be read, and reports the listed
/// attachments for which there is no blob. Bytes that have changed go under their true hash.
void read_blobs(const Input& input, const FileIndex& index, const ListedRecords& listed_records,
                Document& document, Database& database, Progress& progress);

}  // namespace haul::archive
