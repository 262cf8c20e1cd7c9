#include "converters/output/hidden_folder.hpp"

#include <fcntl.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <cstdlib>
#include <string_view>

#include "core/io/disk_sink.hpp"
#include "core/io/folder_entries.hpp"
#include "core/io/path.hpp"

namespace haul {
namespace {

constexpr std::string_view kPrefix = ".taskhaul-staging-";
constexpr std::string_view kRandomPart = "XXXXXX";
constexpr int kAttempts = 20;

Descriptor open_folder(const std::string& path) {
  return Descriptor(open(path.c_str(), O_RDONLY | O_DIRECTORY | O_NOFOLLOW | O_CLOEXEC));
}

/// Follows no link. False if something is left.
bool remove_folder(const std::string& path) {
  // A replaced output may have had folders that were read-only.
  chmod(path.c_str(), S_IRWXU);
  if (const auto entries = list_folder(AT_FDCWD, path)) {
    for (const FolderEntry& entry : *entries) {
      const std::string inner = join_path(path, entry.name);
      if (entry.type == FolderEntry::Type::folder) {
        remove_folder(inner);
      } else {
        unlink(inner.c_str());
      }
    }
  }
  return rmdir(path.c_str()) == 0 || errno == ENOENT;
}

void remove_abandoned(const std::string& parent) {
  const auto entries = list_folder(AT_FDCWD, parent);
  if (!entries) return;
  for (const FolderEntry& entry : *entries) {
    if (!entry.name.starts_with(kPrefix) ||
        entry.name.size() != kPrefix.size() + kRandomPart.size()) {
      continue;
    }
    const std::string path = join_path(parent, entry.name);
    const Descriptor folder = open_folder(path);
    struct stat status {};
    if (folder && fstat(folder.get(), &status) == 0 && status.st_uid == geteuid() &&
        flock(folder.get(), LOCK_EX | LOCK_NB) == 0) {
      remove_folder(path);
    }
  }
}

/// False if another run took the new folder for an abandoned one before it was locked. Where there
/// are no locks, no other run gets one either.
bool claim(const Descriptor& folder, const std::string& path) {
  if (flock(folder.get(), LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK) return false;
  return access(path.c_str(), F_OK) == 0;
}

}  // namespace

HiddenFolder::HiddenFolder(const std::string& parent, const std::string& output_name) {
  remove_abandoned(parent);
  const auto deferred = defer_interrupts();
  for (int attempt = 0; attempt < kAttempts; ++attempt) {
    std::string path = join_path(parent, kPrefix).append(kRandomPart);
    if (mkdtemp(path.data()) == nullptr) throw Failure(cannot_write(output_name, errno));
    descriptor_ = open_folder(path);
    if (!descriptor_ && errno != ENOENT) {
      const int error = errno;
      rmdir(path.c_str());
      throw Failure(cannot_write(output_name, error));
    }
    if (descriptor_ && claim(descriptor_, path)) {
      path_ = std::move(path);
      return;
    }
  }
  throw Failure(cannot_write(output_name, EBUSY));
}

HiddenFolder::~HiddenFolder() { remove(); }

int HiddenFolder::descriptor() const {
  if (removing_) {
    const auto held_by_the_signal = defer_interrupts();
  }
  return descriptor_.get();
}

void HiddenFolder::remove() {
  if (path_.empty()) return;
  const auto deferred = defer_interrupts();
  removing_ = true;
  // After a signal, each other thread may still finish making one file.
  for (int attempt = 0; attempt < kAttempts; ++attempt) {
    if (remove_folder(path_)) return;
  }
}

}  // namespace haul
