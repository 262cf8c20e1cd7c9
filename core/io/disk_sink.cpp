#include "core/io/disk_sink.hpp"

#include <fmt/format.h>
#include <poll.h>

#include <cerrno>
#include <csignal>

#include "core/io/interrupt.hpp"

namespace haul {
namespace {

constexpr std::size_t kGathered = 64 << 10;
constexpr std::size_t kWritebackStep = 4 << 20;

std::string_view advice_for(int error) {
  switch (error) {
    case ENOSPC:
    case EDQUOT:
      return "Free some space, or write to another disk.";
    case EFBIG:
      return "Write to a disk that takes larger files, or raise the limit with ulimit -f.";
    case ENOENT:
    case ENOTDIR:
      return "Check the path, and make its folder first.";
    case ENAMETOOLONG:
      return "Choose a shorter name.";
    case EILSEQ:
      return "The disk refuses a character in a name. Choose a plainer name, or another disk.";
    case EACCES:
    case EPERM:
    case EROFS:
      return "Choose a place that you may write to.";
    default:
      return "Check the disk, or write to another one.";
  }
}

}  // namespace

Finding cannot_write(std::string_view name, int error) {
  return {.code = Code::write_failed,
          .message = fmt::format("{} cannot be written: {}.", name, describe_error(error)),
          .advice = std::string(advice_for(error))};
}

void DiskSink::write(std::string_view bytes) {
  if (gathered_.size() + bytes.size() >= kGathered) {
    send(gathered_);
    gathered_.clear();
  }
  if (bytes.size() >= kGathered) {
    send(bytes);
  } else {
    gathered_ += bytes;
  }
}

void DiskSink::close() {
  if (!descriptor_) return;
  send(gathered_);
  gathered_.clear();
  // Network file systems report a full disk only now.
  if (disk_.close(descriptor_.release()) != 0 && errno != EINTR) {
    throw Failure(cannot_write(name_, errno));
  }
}

void DiskSink::send(std::string_view bytes) {
  while (!bytes.empty()) {
    const ssize_t count = disk_.write(descriptor_.get(), bytes.substr(0, kWritebackStep));
    if (count <= 0) {
      recover_from(count == 0 ? ENOSPC : errno);
      continue;
    }
    bytes.remove_prefix(static_cast<std::size_t>(count));
    since_writeback_ += static_cast<std::size_t>(count);
    if (since_writeback_ >= kWritebackStep) {
      start_writeback(descriptor_.get());
      since_writeback_ = 0;
    }
  }
}

void DiskSink::recover_from(int error) {
  if (error == EPIPE) end_by_signal(SIGPIPE);
  if (error == EAGAIN) {
    pollfd until_writable{.fd = descriptor_.get(), .events = POLLOUT};
    poll(&until_writable, 1, -1);
  } else if (error != EINTR) {
    throw Failure(cannot_write(name_, error));
  }
}

}  // namespace haul
