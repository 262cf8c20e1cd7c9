#pragma once

#include <cstddef>
#include <map>
#include <string>
#include <string_view>
#include <vector>

#include "core/format.hpp"
#include "core/io/memory.hpp"

namespace haul::exports {

/// A database of the records in a JSON list, which are spelled as in the archive.
Database database_of(std::string_view records);
void add(Database& database, Record record);
/// Adds an attachment, given as JSON, with these bytes.
void attach(Database& database, std::string_view record, const std::string& bytes);

/// A project `p` with an open task `a`, and before it a done task `b` with a child `c`; and an
/// inbox task `i`. Task `a` has most fields, and the tag `Errands : Market`.
Database garden();
inline const std::string kPicture = "\x89PNG\r\n\x1a\n and pixels";

/// Seeded random texts of letters and of whatever some format reads as structure.
std::vector<std::string> awkward_texts(std::size_t count);
/// The text without ASCII white space, no-break spaces and zero-width spaces.
std::string without_spaces(std::string_view text);

struct Result {
  FileMap files;
  std::map<std::string, Time> times;
  /// What the writer itself reported: `KIND` or `KIND.FIELD` -> count, and old name -> new.
  std::map<std::string, std::size_t> lost;
  std::map<std::string, std::string> renamed;

  const std::string& text() const { return files.at(std::string(MemoryOutput::kFile)); }
};
Result write(const Format& format, const Database& database,
             const WriteOptions& options = {.zone = "America/Denver"});

bool is_installed(std::string_view program);
/// What a shell command prints, given `input` in the file named by `$INPUT`. Throws if it fails.
std::string read_with(std::string_view command, std::string_view input);

}  // namespace haul::exports
