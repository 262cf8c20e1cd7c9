#pragma once

#include <string>
#include <vector>

#include "core/model/database.hpp"

namespace haul {

/// Drops each blob whose hash stands in no version of a record and in no remainder, and gives those
/// hashes.
std::vector<std::string> drop_unnamed_blobs(Database& database);

/// The current attachments that name bytes which the database does not have.
std::vector<Record> attachments_without_bytes(const Database& database);

}  // namespace haul
