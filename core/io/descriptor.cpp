#include "core/io/descriptor.hpp"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <climits>
#include <cstdlib>
#include <system_error>

#include "core/finding.hpp"
#include "core/text/ascii.hpp"

namespace haul {
namespace {

class DiskFile : public File {
 public:
  DiskFile(Descriptor descriptor, std::uint64_t size, std::string path)
      : descriptor_(std::move(descriptor)), size_(size), path_(std::move(path)) {}

  std::uint64_t size() const override { return size_; }

  void read_at(std::uint64_t offset, std::span<char> buffer) override {
    // macOS refuses a read of 2 GiB or more.
    constexpr std::size_t kMostAtOnce = std::size_t{1} << 30;
    while (!buffer.empty()) {
      const ssize_t count = pread(descriptor_.get(), buffer.data(),
                                  std::min(buffer.size(), kMostAtOnce), static_cast<off_t>(offset));
      if (count < 0 && errno == EINTR) continue;
      if (count < 0) throw Failure(unreadable(path_, describe_error(errno)));
      if (count == 0) throw Failure(unreadable(path_, "it is cut short"));
      offset += static_cast<std::uint64_t>(count);
      buffer = buffer.subspan(static_cast<std::size_t>(count));
    }
  }

 private:
  Descriptor descriptor_;
  std::uint64_t size_;
  std::string path_;
};

}  // namespace

Descriptor::~Descriptor() {
  if (number_ >= 0) close(number_);
}

Descriptor duplicate(int number) {
  return Descriptor(fcntl(number, F_DUPFD_CLOEXEC, STDERR_FILENO + 1));
}

std::unique_ptr<File> disk_file(Descriptor descriptor, std::string path) {
  struct stat status {};
  if (fstat(descriptor.get(), &status) != 0) throw Failure(unreadable(path, describe_error(errno)));
  if (S_ISDIR(status.st_mode)) throw Failure(unreadable(path, "it is a folder, not a file"));
  if (!S_ISREG(status.st_mode)) {
    throw Failure(unreadable(path, "it is a pipe or a device, not a file"));
  }
  return std::make_unique<DiskFile>(std::move(descriptor),
                                    static_cast<std::uint64_t>(status.st_size), std::move(path));
}

std::string describe_error(int error) {
  const std::string words = std::generic_category().message(error);
  return to_lower(words.substr(0, 1)) + words.substr(1);
}

std::optional<std::string> real_path(const std::string& path) {
  std::array<char, PATH_MAX> resolved{};
  if (realpath(path.c_str(), resolved.data()) == nullptr) return std::nullopt;
  return resolved.data();
}

}  // namespace haul
