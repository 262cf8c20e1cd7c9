#include "core/io/file_tree.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "core/finding.hpp"
#include "core/limits.hpp"

namespace haul {
namespace {

class FileSource : public Source {
 public:
  explicit FileSource(std::unique_ptr<File> file) : file_(std::move(file)) {}

  std::size_t read(std::span<char> buffer) override {
    const auto size =
        static_cast<std::size_t>(std::min<std::uint64_t>(buffer.size(), file_->size() - offset_));
    if (size > 0) file_->read_at(offset_, buffer.first(size));
    offset_ += size;
    return size;
  }

 private:
  std::unique_ptr<File> file_;
  std::uint64_t offset_ = 0;
};

}  // namespace

void File::read_all(std::string& contents) {
  contents.resize(static_cast<std::size_t>(size()));
  read_at(0, contents);
}

std::unique_ptr<Source> stream_of(std::unique_ptr<File> file) {
  return std::make_unique<FileSource>(std::move(file));
}

bool FileTree::contains(std::string_view path) const {
  return std::binary_search(paths().begin(), paths().end(), path);
}

std::string FileTree::read(std::string_view path) const {
  const std::unique_ptr<File> file = open(path);
  if (file->size() > limits::kFreelyUnpackedBytes) {
    throw Failure({.code = Code::limit_exceeded,
                   .message = fmt::format("{} is past the limit of 64 MiB for such a file.", path),
                   .advice = "No app writes one so large; restore it from a backup.",
                   .file = std::string(path)});
  }
  std::string contents;
  file->read_all(contents);
  return contents;
}

std::uint64_t packed_size_of(const FileTree& tree, const std::vector<std::string_view>& paths) {
  std::uint64_t total = 0;
  Findings ignored;
  for (const std::string_view path : paths) {
    report_damage(path, ignored, [&] { total += tree.open(path)->packed_size(); });
  }
  return total;
}

bool is_safe_path(std::string_view path) {
  if (path.find('\\') != std::string_view::npos || path.find('\0') != std::string_view::npos) {
    return false;
  }
  for (;;) {
    const std::size_t slash = path.find('/');
    const std::string_view name = path.substr(0, slash);
    if (name.empty() || name == "." || name == ".." || name.size() > 255) return false;
    if (slash == std::string_view::npos) return true;
    path.remove_prefix(slash + 1);
  }
}

}  // namespace haul
