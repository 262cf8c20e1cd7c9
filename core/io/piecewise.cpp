#include "core/io/piecewise.hpp"

#include <algorithm>

#include "core/finding.hpp"

namespace haul {
namespace {

constexpr std::uint64_t kSmallFile = 256 << 10;

class PreloadedFile : public PiecewiseFile {
 public:
  explicit PreloadedFile(File& file) : PiecewiseFile("A file"), packed_size_(file.packed_size()) {
    file.read_all(contents_);
  }

  std::uint64_t size() const override { return contents_.size(); }
  std::uint64_t packed_size() const override { return packed_size_; }

 private:
  std::size_t read_some(std::uint64_t offset, std::span<char> buffer) override {
    return contents_.copy(buffer.data(), buffer.size(), offset);
  }

  std::uint64_t packed_size_;
  std::string contents_;
};

}  // namespace

std::size_t fill(Source& source, std::span<char> buffer) {
  std::size_t filled = 0;
  while (filled < buffer.size()) {
    const std::size_t count = source.read(buffer.subspan(filled));
    if (count == 0) break;
    filled += count;
  }
  return filled;
}

std::string read_start(File& file, std::size_t size) {
  std::string start(std::min<std::uint64_t>(size, file.size()), '\0');
  file.read_at(0, start);
  return start;
}

std::unique_ptr<File> preloaded(std::unique_ptr<File> file) {
  if (file->size() > kSmallFile) return file;
  return std::make_unique<PreloadedFile>(*file);
}

void PiecewiseFile::read_at(std::uint64_t offset, std::span<char> buffer) {
  if (offset > size() || buffer.size() > size() - offset) {
    throw Failure(unreadable(path_, "it is cut short"));
  }
  while (!buffer.empty()) {
    const std::size_t count = read_some(offset, buffer);
    offset += count;
    buffer = buffer.subspan(count);
  }
}

}  // namespace haul
