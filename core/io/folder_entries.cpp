#include "core/io/folder_entries.hpp"

#include <dirent.h>
#include <fcntl.h>
#include <sys/stat.h>

#include <cerrno>
#include <memory>
#include <string_view>

#include "core/io/descriptor.hpp"

namespace haul {
namespace {

struct CloseFolder {
  void operator()(DIR* folder) const {
    const int error = errno;
    closedir(folder);
    errno = error;
  }
};

FolderEntry::Type type_of(DIR* folder, const dirent& entry) {
#if defined(DT_UNKNOWN) && !defined(TASKHAUL_PORTABLE)
  if (entry.d_type == DT_DIR) return FolderEntry::Type::folder;
  if (entry.d_type == DT_LNK) return FolderEntry::Type::link;
  if (entry.d_type != DT_UNKNOWN) return FolderEntry::Type::other;
#endif
  struct stat status {};
  if (fstatat(dirfd(folder), entry.d_name, &status, AT_SYMLINK_NOFOLLOW) == 0) {
    if (S_ISDIR(status.st_mode)) return FolderEntry::Type::folder;
    if (S_ISLNK(status.st_mode)) return FolderEntry::Type::link;
  }
  return FolderEntry::Type::other;
}

}  // namespace

std::optional<std::vector<FolderEntry>> list_folder(int base, const std::string& path) {
  Descriptor descriptor(openat(base, path.empty() ? "." : path.c_str(),
                               O_RDONLY | O_DIRECTORY | O_NOFOLLOW | O_CLOEXEC));
  if (!descriptor) return std::nullopt;
  const std::unique_ptr<DIR, CloseFolder> folder(fdopendir(descriptor.get()));
  if (!folder) return std::nullopt;
  descriptor.release();

  std::vector<FolderEntry> entries;
  for (;;) {
    errno = 0;
    const dirent* entry = readdir(folder.get());
    if (entry == nullptr) break;
    const std::string_view name = entry->d_name;
    if (name == "." || name == "..") continue;
    entries.push_back({std::string(name), type_of(folder.get(), *entry)});
  }
  if (errno != 0) return std::nullopt;
  return entries;
}

}  // namespace haul
