#pragma once

#include "core/value/id_table.hpp"
#include "formats/archive/file_index.hpp"
#include "formats/archive/record_reader.hpp"

namespace haul::archive {

/// The archive's `records`.
struct ListedRecords {
  struct Listed {
    Version version;
    std::uint64_t offset = 0;
  };

  IdTable<Listed> by_id;
  /// Whether none had to be skipped, so that a record which is not listed is meant to be gone.
  bool whole = true;

  /// The listed record, or no record.
  const Record& find(std::string_view id) const;
};

ListedRecords read_listed_records(const FileIndex& index, Document& document);

}  // namespace haul::archive
