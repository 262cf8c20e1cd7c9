#include "converters/output/sidecar.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>

#include "converters/output/place.hpp"
#include "converters/output/replacement.hpp"
#include "core/io/disk_sink.hpp"
#include "core/io/folder_entries.hpp"
#include "core/io/path.hpp"

namespace haul {
namespace {

constexpr std::size_t kHashDigits = 64;

/// Everything in the folder but other folders.
std::set<std::string> files_in(const std::string& folder) {
  std::set<std::string> names;
  if (auto entries = list_folder(AT_FDCWD, folder)) {
    for (FolderEntry& entry : *entries) {
      if (entry.type != FolderEntry::Type::folder) names.insert(std::move(entry.name));
    }
  }
  return names;
}

bool is_named_by_content(std::string_view name) {
  const std::string_view stem = name.substr(0, name.find('.'));
  return stem.size() == kHashDigits &&
         stem.find_first_not_of("0123456789abcdef") == std::string_view::npos;
}

/// The hashes that the file at `path` names as `FOLDER/HASH`. Throws a Failure if it is unreadable.
std::set<std::string> hashes_named_in(const std::string& path, std::string_view folder) {
  const std::string prefix = std::string(folder) + '/';
  const std::size_t length = prefix.size() + kHashDigits;
  std::set<std::string> hashes;
  std::string window;
  Descriptor file(open(path.c_str(), O_RDONLY | O_NONBLOCK | O_NOCTTY | O_CLOEXEC));
  drain(*stream_of(disk_file(std::move(file), path)), [&](std::string_view piece) {
    window += piece;
    for (std::size_t at = window.find(prefix);
         at != std::string::npos && at + length <= window.size();
         at = window.find(prefix, at + 1)) {
      hashes.insert(window.substr(at + prefix.size(), kHashDigits));
    }
    window.erase(0, window.size() - std::min(window.size(), length));
  });
  return hashes;
}

}  // namespace

SidecarUpdate::SidecarUpdate(Disk& disk, std::string staged, const std::string& output,
                             std::string name)
    : disk_(disk),
      staged_(std::move(staged)),
      place_(join_path(folder_of(output), sidecar_name_of(output))),
      name_(std::move(name)),
      wanted_(files_in(staged_)) {
  try {
    find_obsolete(output);
  } catch (const Failure&) {
    // What cannot be shown to be obsolete stays.
    obsolete_.clear();
  }
}

SidecarUpdate::~SidecarUpdate() {
  for (const std::string& file : added_) unlink(join_path(place_, file).c_str());
  if (folder_is_new_) rmdir(place_.c_str());
}

void SidecarUpdate::find_obsolete(const std::string& output) {
  obsolete_ = files_in(place_);
  std::erase_if(obsolete_, [&](const std::string& file) {
    return wanted_.contains(file) || !is_named_by_content(file);
  });
  const auto spare = [&](const std::string& path, bool if_named) {
    if (obsolete_.empty()) return;
    const std::set<std::string> named = hashes_named_in(path, file_name(place_));
    std::erase_if(obsolete_, [&](const std::string& file) {
      return named.contains(file.substr(0, kHashDigits)) == if_named;
    });
  };
  spare(output, false);
  if (obsolete_.empty()) return;
  // A copy of the old output, or one in another format, may use the same folder.
  for (const std::string& neighbour : files_in(std::string(folder_of(output)))) {
    const bool related =
        suffix_of(neighbour) == suffix_of(output) || stem_of(neighbour) == stem_of(output);
    if (related && neighbour != file_name(output)) {
      spare(join_path(folder_of(output), neighbour), true);
    }
  }
}

void SidecarUpdate::add_files(bool owner_only) {
  if (wanted_.empty()) return;
  struct stat status {};
  if (lstat(place_.c_str(), &status) != 0) {
    Replacement{disk_, staged_, place_, name_}.move_in();
    folder_is_new_ = true;
    added_.assign(wanted_.begin(), wanted_.end());
    return sync(std::string(folder_of(place_)));
  }
  if (!S_ISDIR(status.st_mode)) {
    throw Failure(
        {.code = Code::output_exists,
         .message = fmt::format("{} needs the folder {} for its attachments, but a file "
                                "or a link has that name.",
                                name_, file_name(place_)),
         .advice = {"Choose another name for the output.", "embed", "put them inside it"}});
  }
  if (owner_only) chmod(place_.c_str(), S_IRWXU);
  for (const std::string& file : wanted_) {
    const std::string place = join_path(place_, file);
    const bool is_new = lstat(place.c_str(), &status) != 0;
    if (disk_.rename(join_path(staged_, file), place) != 0) {
      throw Failure(cannot_write(name_, errno));
    }
    if (is_new) added_.push_back(file);
  }
  sync(place_);
}

void SidecarUpdate::finish() {
  added_.clear();
  folder_is_new_ = false;
  for (const std::string& file : obsolete_) unlink(join_path(place_, file).c_str());
  // This succeeds only if nothing is left in it.
  if (!obsolete_.empty()) rmdir(place_.c_str());
}

void SidecarUpdate::sync(const std::string& folder) const {
  if (!sync_folder(disk_, folder)) throw Failure(cannot_write(name_, errno));
}

}  // namespace haul
