#pragma once

#include "core/model/database.hpp"
#include "formats/archive/listed_records.hpp"

namespace haul::archive {

/// Fills in the database's history and records. The listed records are the truth: where replaying
/// the file's history gives something else, one more transaction makes up the difference. Gives the
/// number of transactions that the file itself counts.
std::size_t read_history(const FileIndex& index, const ListedRecords& listed_records,
                         Document& document, Database& database);

}  // namespace haul::archive
