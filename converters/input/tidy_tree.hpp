#pragma once

#include <atomic>
#include <memory>
#include <mutex>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "core/finding.hpp"
#include "core/io/file_tree.hpp"

namespace haul {

/// A tree as its owner thinks of it: without litter, and with each cloud placeholder under the name
/// of its file, which cannot be opened.
class TidyTree : public FileTree {
 public:
  /// `stored` is not listed until this is.
  explicit TidyTree(std::shared_ptr<const FileTree> stored) : stored_(std::move(stored)) {}

  const std::vector<std::string>& paths() const override;
  bool contains(std::string_view path) const override;
  std::unique_ptr<File> open(std::string_view path) const override;

  /// The listed paths for which there is only a placeholder.
  const std::vector<std::string>& absent() const;

 private:
  void list() const;

  std::shared_ptr<const FileTree> stored_;
  mutable std::once_flag listing_;
  mutable std::atomic<bool> listed_{false};
  /// Empty if the stored tree needs no tidying.
  mutable std::optional<std::vector<std::string>> paths_;
  mutable std::vector<std::string> absent_;
};

/// `a/.b.icloud` for `a/b`.
std::string placeholder_for(std::string_view path);
/// `a/b` for `a/.b.icloud`; empty for any other name.
std::optional<std::string> behind_placeholder(std::string_view path);
Finding not_downloaded(std::string_view path);

}  // namespace haul
