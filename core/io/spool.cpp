#include "core/io/spool.hpp"

#include <fmt/format.h>
#include <poll.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <cstdlib>

#include "core/io/disk_file.hpp"
#include "core/io/disk_sink.hpp"
#include "core/io/memory.hpp"
#include "core/io/path.hpp"
#include "core/io/piecewise.hpp"

namespace haul {
namespace {

constexpr std::size_t kPiece = 256 << 10;
constexpr std::size_t kMostInMemory = 16 << 20;

class PipeSource : public Source {
 public:
  PipeSource(int pipe, std::string_view name) : pipe_(pipe), name_(name) {}

  std::size_t read(std::span<char> buffer) override {
    for (;;) {
      const ssize_t count = ::read(pipe_, buffer.data(), buffer.size());
      if (count >= 0) return static_cast<std::size_t>(count);
      if (errno == EAGAIN) {
        pollfd until_readable{.fd = pipe_, .events = POLLIN};
        poll(&until_readable, 1, -1);
      } else if (errno != EINTR) {
        throw Failure(cannot_read(name_, errno));
      }
    }
  }

 private:
  int pipe_;
  std::string_view name_;
};

class SpooledTree : public FileTree {
 public:
  /// The bytes are in `file` if it is open, and else in `contents`.
  SpooledTree(const std::string& name, Descriptor file, std::string contents,
              std::shared_ptr<const FileTree> around)
      : paths_{name}, file_(std::move(file)), around_(std::move(around)) {
    FileMap files;
    files[name] = std::move(contents);
    memory_ = memory_tree(std::move(files));
    if (!around_) around_ = memory_;
  }

  const std::vector<std::string>& paths() const override { return paths_; }
  bool contains(std::string_view path) const override {
    return path == paths_[0] || around_->contains(path);
  }

  std::unique_ptr<File> open(std::string_view path) const override {
    if (path != paths_[0]) return around_->open(path);
    return file_ ? disk_file(duplicate(file_.get()), paths_[0]) : memory_->open(path);
  }

 private:
  std::vector<std::string> paths_;
  Descriptor file_;
  std::shared_ptr<const FileTree> memory_;
  std::shared_ptr<const FileTree> around_;
};

bool is_whole_file(int descriptor) {
  struct stat status {};
  return fstat(descriptor, &status) == 0 && S_ISREG(status.st_mode) &&
         lseek(descriptor, 0, SEEK_CUR) == 0;
}

Descriptor spill(std::string_view start, Source& rest, std::string_view name) {
  const char* chosen = std::getenv("TMPDIR");
  const std::string folder = chosen != nullptr && *chosen != '\0' ? chosen : "/tmp";
  const std::string copy = fmt::format("A temporary copy of {} in {}", name, folder);
  std::string path = join_path(folder, "taskhaul-XXXXXX");
  Descriptor file(mkstemp(path.data()));
  if (!file) throw Failure(cannot_write(copy, errno));
  unlink(path.c_str());

  DiskSink sink(Disk::real(), duplicate(file.get()), copy);
  sink.write(start);
  drain(rest, [&](std::string_view piece) { sink.write(piece); });
  sink.close();
  return file;
}

}  // namespace

std::shared_ptr<const FileTree> spool(Descriptor pipe, const std::string& name,
                                      std::shared_ptr<const FileTree> around) {
  if (is_whole_file(pipe.get()))
    return std::make_shared<SpooledTree>(name, std::move(pipe), "", around);
  PipeSource source(pipe.get(), name);
  return spool(source, name, std::move(around));
}

std::shared_ptr<const FileTree> spool(Source& source, const std::string& name,
                                      std::shared_ptr<const FileTree> around) {
  std::string contents;
  while (contents.size() < kMostInMemory) {
    const std::size_t size = contents.size();
    contents.resize(size + kPiece);
    contents.resize(size + fill(source, std::span(contents).subspan(size)));
    if (contents.size() < size + kPiece) {
      return std::make_shared<SpooledTree>(name, Descriptor(), std::move(contents),
                                           std::move(around));
    }
  }
  return std::make_shared<SpooledTree>(name, spill(contents, source, name), "", std::move(around));
}

}  // namespace haul
