#pragma once

#include <map>
#include <string>
#include <string_view>
#include <vector>

#include "core/format.hpp"
#include "core/io/memory.hpp"

// Bundles and workspaces put together by hand, so that no reader is tested against its own writer.

namespace haul::native {

/// A zip of stored entries.
std::string zip_of(const FileMap& entries);
/// The entries of a zip.
FileMap unzip(const std::string& zip);

inline constexpr const char* kBase = "00000000000000=root+a";
inline constexpr const char* kAdded = "<added>2024-01-01T00:00:00.000Z</added>";

std::string document(std::string_view body, std::string_view dialect = "v2");
/// From each zip's name, less its suffix, to the XML inside its root.
FileMap bundle(const FileMap& bodies, std::string_view dialect = "v2");
/// A record with `added`, a name and `more`.
std::string element(std::string_view type, std::string_view id, std::string_view name,
                    std::string_view more = "");
std::string task(std::string_view id, std::string_view name, std::string_view more = "");
std::string update(std::string_view id, std::string_view children, std::string_view type = "task");
std::string link(std::string_view task, std::string_view tag, std::string_view rank);
/// Stores the bytes in `data/`, and gives the attachment that points at them.
std::string attachment(FileMap& files, std::string_view id, std::string_view owner,
                       const std::string& bytes);

struct Block {
  std::int64_t time;
  std::string body;
};
enum class Link : std::uint8_t { file, body, after_magic };

inline constexpr std::int64_t kT0 = 1'700'000'000;

/// A block of one change, with `set` as its `$set`, and `beside` as further members.
Block change(std::string_view id, std::int64_t time, std::string_view set,
             std::string_view beside = "");
/// Puts a block at the end of a device's chain.
void add_block(FileMap& files, std::string_view instance, const Block& block);
void add_chain(FileMap& files, std::string_view instance, const std::vector<Block>& blocks,
               Link rule = Link::file);
FileMap workspace(const std::map<std::string, std::vector<Block>>& chains, Link rule = Link::file);

/// A one-file format's file is `out`.
Reading read(const Format& format, FileMap files, const ReadOptions& options = {});
FileMap write(const Format& format, const Database& database, const WriteOptions& options = {},
              Writing* writing = nullptr);

/// Each finding of that severity or worse, as `CODE FILE`.
std::vector<std::string> faults(const Reading& reading, Severity severity = Severity::warning);
/// Id -> title.
std::map<std::string, std::string> titles(const Database& database);
/// The record without its `extra`.
Record bare(const Record& record);
/// The database with one more transaction, which gives a record this version, or deletes it.
Database edited(Database database, std::string_view id, const Record& after);

}  // namespace haul::native
