#include "converters/input/backups.hpp"

#include <fcntl.h>
#include <sys/stat.h>

#include <algorithm>
#include <cerrno>
#include <system_error>

#include "converters/formats.hpp"
#include "converters/input/database_search.hpp"
#include "converters/input/tidy_tree.hpp"
#include "core/io/disk_file.hpp"
#include "core/io/folder_entries.hpp"
#include "core/io/folder_tree.hpp"
#include "core/io/litter.hpp"
#include "core/io/path.hpp"
#include "core/text/ascii.hpp"

namespace haul {
namespace {

/// A list or a spreadsheet that lies among the backups is none of them.
Formats backup_formats() {
  Formats formats = all_formats();
  std::erase_if(formats, [](const Format* format) { return !format->description().lossless; });
  return formats;
}

bool is_folder(const std::string& path) {
  struct stat status {};
  return stat(path.c_str(), &status) == 0 && S_ISDIR(status.st_mode);
}

bool is_one_of(const Formats& formats, const std::string& path) {
  const std::optional<std::string> place = real_path(path);
  if (!place) return false;
  try {
    const std::string file(is_folder(*place) ? "" : file_name(*place));
    const auto tree = folder_tree(file.empty() ? *place : std::string(folder_of(*place)));
    return recognise({path, std::make_shared<TidyTree>(tree), file}, formats) != nullptr;
  } catch (const std::system_error&) {
    return false;  // Whoever opens it will say why not.
  }
}

/// What is named like a backup counts even if it is not recognised, so that its damage is reported.
bool is_named_like_a_backup(std::string_view path) {
  const Format* format = format_of_suffix(path);
  return to_lower(suffix_of(path)) == ".zip" ||
         (format != nullptr && format->description().shape == Shape::folder);
}

void list_backups(const std::string& folder, const std::string& but, std::vector<Origin>& found) {
  auto entries = list_folder(AT_FDCWD, join_path(folder, "."));
  if (!entries) throw Failure(cannot_read(folder, errno));
  std::sort(entries->begin(), entries->end(),
            [](const auto& a, const auto& b) { return a.name < b.name; });
  for (const FolderEntry& entry : *entries) {
    const std::string path = join_path(folder, behind_placeholder(entry.name).value_or(entry.name));
    // A sidecar may hold any attachment, such as a zip.
    if (file_name(path).starts_with('.') || is_litter(entry.name) || path.ends_with(".files"))
      continue;
    if (real_path(path) == but) continue;
    if (is_named_like_a_backup(path) || is_one_of(backup_formats(), path)) {
      found.push_back({path});
    } else if (entry.type == FolderEntry::Type::folder) {
      list_backups(path, but, found);
    }
  }
}

}  // namespace

std::vector<Origin> with_backups_listed(const std::vector<Origin>& origins,
                                        const std::string& but) {
  std::vector<Origin> listed;
  for (const Origin& origin : origins) {
    const std::size_t before = listed.size();
    if (!origin.tree && is_folder(origin.name) && !is_named_like_a_backup(origin.name) &&
        !is_one_of(backup_formats(), origin.name)) {
      list_backups(origin.name, but, listed);
    }
    if (listed.size() == before) listed.push_back(origin);
  }
  return listed;
}

bool is_database(const std::string& path) { return is_one_of(all_formats(), path); }

}  // namespace haul
