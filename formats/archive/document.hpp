#pragma once

#include <functional>
#include <memory>
#include <mutex>
#include <span>
#include <string>
#include <vector>

#include "core/finding.hpp"
#include "core/io/file_tree.hpp"
#include "core/progress.hpp"
#include "core/value/json_cursor.hpp"
#include "core/value/value.hpp"

namespace haul::archive {

/// A file's first few thousand bytes.
std::string start_of(File& file);

/// An archive's text as UTF-8, to be opened from any thread. Copies keep the input open.
class Utf8File {
 public:
  /// Converts UTF-16 in memory, and throws Malformed if that fails.
  Utf8File(const Input& input, bool size_limits);
  const std::string& path() const { return path_; }
  std::unique_ptr<File> open() const { return tree_->open(path_); }
  JsonCursor cursor() const;
  /// The same text, copied if it could not otherwise be read in any order.
  Utf8File seekable() const;

 private:
  std::shared_ptr<const FileTree> tree_;
  std::string path_;
};

/// An archive being read: its text, and what has been found wrong with it. Thread-safe.
class Document {
 public:
  /// The offset for a finding about the archive as a whole.
  static constexpr std::uint64_t kNoPlace = UINT64_MAX;

  Document(const Input& input, bool size_limits, Progress& progress);

  const std::string& name() const { return text_.path(); }
  const Utf8File& text() const { return text_; }

  /// Parses the object at `offset` of the file. Gives null after reporting that it is malformed
  /// or no object; `what` is its name in that finding, such as "a record". Unless the text
  /// `is_verbatim` from the file, its flaws are placed at its start.
  Value parse_object(std::string_view json, std::uint64_t offset, std::string_view what,
                     int max_depth, bool is_verbatim = false);
  /// Does that for each of `ranges`, which are in order, on all cores, and calls `use(index,
  /// object)` for those that parse.
  void parse_objects(std::span<const Range> ranges, std::string_view what, int max_depth,
                     const std::function<void(std::size_t, const Value&)>& use);

  /// Notes a finding about the text at `offset`. Its message is a clause, to follow the place.
  void report(std::uint64_t offset, Finding finding);
  /// Reports text that cannot be used.
  void report_unreadable(std::uint64_t offset, std::string cause, std::string_view id = {});
  /// Reports a value of the wrong form, which the caller puts in the remainder.
  void report_invalid(std::uint64_t offset, std::string_view key, const Value& value,
                      std::string_view advice, std::string_view id = {});

  /// All that was reported, in the order of the file, each with its line and column.
  Findings findings();

 private:
  struct Fault {
    std::uint64_t offset;
    Finding finding;
  };

  Utf8File text_;
  bool size_limits_;
  Progress& progress_;
  std::mutex mutex_;
  std::vector<Fault> faults_;
};

}  // namespace haul::archive
