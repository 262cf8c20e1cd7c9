#include "core/io/disk_file.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>

namespace haul {
namespace {

class DiskFile : public File {
 public:
  DiskFile(Descriptor descriptor, const struct stat& status, std::string path,
           std::string real_path)
      : descriptor_(std::move(descriptor)),
        size_(static_cast<std::uint64_t>(status.st_size)),
        stamp_(stamp_of(status)),
        modified_(status.st_mtime),
        is_dataless_(is_dataless(status)),
        path_(std::move(path)),
        real_path_(std::move(real_path)) {
    if (!real_path_.empty() && descriptor_.is_one_of_many()) descriptor_ = {};
  }

  std::uint64_t size() const override { return size_; }
  std::optional<Time> modified() const override { return Time::from_seconds(modified_); }

  void read_at(std::uint64_t offset, std::span<char> buffer) override {
    if (offset > size_ || buffer.size() > size_ - offset) {
      throw Failure(unreadable(path_, "it is cut short"));
    }
    const Descriptor again = descriptor_ ? Descriptor() : reopen();
    const int file = (descriptor_ ? descriptor_ : again).get();
    // macOS refuses a read of 2 GiB or more.
    constexpr std::size_t kMostAtOnce = std::size_t{1} << 30;
    while (!buffer.empty()) {
      const ssize_t count = pread(file, buffer.data(), std::min(buffer.size(), kMostAtOnce),
                                  static_cast<off_t>(offset));
      if (count < 0 && errno == EINTR) continue;
      if (count < 0) throw Failure(cannot_read(path_, is_dataless_ ? EDEADLK : errno));
      if (count == 0) throw Failure(input_changed(path_));
      offset += static_cast<std::uint64_t>(count);
      buffer = buffer.subspan(static_cast<std::size_t>(count));
    }
  }

 private:
  Descriptor reopen() const {
    Descriptor file(open(real_path_.c_str(), O_RDONLY | O_NONBLOCK | O_NOCTTY | O_CLOEXEC));
    if (!file && errno != ENOENT) throw Failure(cannot_read(path_, errno));
    struct stat status {};
    if (!file || fstat(file.get(), &status) != 0 || stamp_of(status) != stamp_) {
      throw Failure(input_changed(path_));
    }
    return file;
  }

  Descriptor descriptor_;
  std::uint64_t size_, stamp_;
  std::int64_t modified_;
  bool is_dataless_;
  std::string path_, real_path_;
};

}  // namespace

Finding cannot_read(std::string_view path, int error) {
  Finding finding = unreadable(path, describe_error(error));
  switch (error) {
    case EIO:
    case EBADMSG:
    case EISDIR:
    case ELOOP:
    case ENAMETOOLONG:
    case ENXIO:  // A socket.
    case EOPNOTSUPP:
      break;
    case EACCES:
    case EPERM:
      finding.advice = "Give yourself permission to read it, or work on a copy.";
      break;
    case EDEADLK:
      finding.code = Code::download_failed;
      finding.message = fmt::format("{} is still in iCloud, and could not be downloaded.", path);
      finding.advice = "In the Finder, Control-click it and choose Download Now, then try again.";
      break;
    default:
      finding.code = Code::unreachable;
      finding.advice = "Nothing suggests damage. Check the drive and the network, and try again.";
  }
  return finding;
}

bool is_dataless([[maybe_unused]] const struct stat& status) {
#ifdef SF_DATALESS
  return (status.st_flags & SF_DATALESS) != 0;
#else
  return false;
#endif
}

std::uint64_t stamp_of(const struct stat& status) {
#ifdef __APPLE__
  const timespec& modified = status.st_mtimespec;
#else
  const timespec& modified = status.st_mtim;
#endif
  std::uint64_t stamp = status.st_ino;
  for (const std::int64_t part :
       std::initializer_list<std::int64_t>{status.st_size, modified.tv_sec, modified.tv_nsec}) {
    stamp = stamp * 0x9E3779B97F4A7C15 + static_cast<std::uint64_t>(part);
  }
  return std::max<std::uint64_t>(stamp, 1);
}

std::unique_ptr<File> disk_file(Descriptor descriptor, std::string path, std::string real_path,
                                struct stat* status) {
  struct stat found {};
  if (fstat(descriptor.get(), &found) != 0) throw Failure(cannot_read(path, errno));
  if (S_ISDIR(found.st_mode)) throw Failure(unreadable(path, "it is a folder, not a file"));
  if (!S_ISREG(found.st_mode)) {
    throw Failure(unreadable(path, "it is a pipe or a device, not a file"));
  }
  if (status != nullptr) *status = found;
  return std::make_unique<DiskFile>(std::move(descriptor), found, std::move(path),
                                    std::move(real_path));
}

}  // namespace haul
