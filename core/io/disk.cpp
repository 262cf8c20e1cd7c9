#include "core/io/disk.hpp"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <cstdio>

#include "core/io/descriptor.hpp"

#if defined(__linux__) && defined(RENAME_EXCHANGE) && !defined(TASKHAUL_PORTABLE)
#define TASKHAUL_LINUX_CALLS
#elif defined(__APPLE__) && !defined(TASKHAUL_PORTABLE)
#define TASKHAUL_MACOS_CALLS
#endif

namespace haul {
namespace {

[[maybe_unused]] int unsupported() {
  errno = ENOSYS;
  return -1;
}

}  // namespace

Disk& Disk::real() {
  static Disk disk;
  return disk;
}

int Disk::create_file(int base, const std::string& path, mode_t mode) {
  return openat(base, path.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, mode);
}

int Disk::make_folder(int base, const std::string& path, mode_t mode) {
  return mkdirat(base, path.c_str(), mode);
}

ssize_t Disk::write(int file, std::string_view bytes) {
  return ::write(file, bytes.data(), bytes.size());
}

int Disk::close(int file) { return ::close(file); }

int Disk::sync(int file) { return fsync(file); }

int Disk::sync_fully(int file) {
#if defined(TASKHAUL_MACOS_CALLS)
  if (fcntl(file, F_FULLFSYNC) == 0) return 0;
#endif
  return fsync(file);
}

int Disk::sync_file_system([[maybe_unused]] int file) {
#if defined(TASKHAUL_LINUX_CALLS)
  return syncfs(file);
#else
  return unsupported();
#endif
}

int Disk::rename(const std::string& from, const std::string& to) {
  return std::rename(from.c_str(), to.c_str());
}

int Disk::rename_exclusively([[maybe_unused]] const std::string& from,
                             [[maybe_unused]] const std::string& to) {
#if defined(TASKHAUL_LINUX_CALLS)
  return renameat2(AT_FDCWD, from.c_str(), AT_FDCWD, to.c_str(), RENAME_NOREPLACE);
#elif defined(TASKHAUL_MACOS_CALLS)
  return renamex_np(from.c_str(), to.c_str(), RENAME_EXCL);
#else
  return unsupported();
#endif
}

int Disk::exchange([[maybe_unused]] const std::string& a, [[maybe_unused]] const std::string& b) {
#if defined(TASKHAUL_LINUX_CALLS)
  return renameat2(AT_FDCWD, a.c_str(), AT_FDCWD, b.c_str(), RENAME_EXCHANGE);
#elif defined(TASKHAUL_MACOS_CALLS)
  return renamex_np(a.c_str(), b.c_str(), RENAME_SWAP);
#else
  return unsupported();
#endif
}

bool is_unsupported(int error) { return error == ENOSYS || error == EINVAL || error == ENOTSUP; }

bool sync_folder(Disk& disk, const std::string& path) {
  const Descriptor folder(open(path.c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC));
  return !folder || disk.sync(folder.get()) == 0 || is_unsupported(errno);
}

void start_writeback([[maybe_unused]] int file) {
#if defined(TASKHAUL_LINUX_CALLS)
  // Only a hint: any error shows again in the sync.
  sync_file_range(file, 0, 0, SYNC_FILE_RANGE_WRITE);
#endif
}

}  // namespace haul
