#include "converters/read_back.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <iterator>

#include "converters/passes/diff.hpp"

namespace haul {
namespace {

/// Two trees that have no path in common.
class UnitedTree : public FileTree {
 public:
  UnitedTree(std::shared_ptr<const FileTree> old, std::shared_ptr<const FileTree> added)
      : old_(std::move(old)), added_(std::move(added)) {
    std::merge(old_->paths().begin(), old_->paths().end(), added_->paths().begin(),
               added_->paths().end(), std::back_inserter(paths_));
  }

  const std::vector<std::string>& paths() const override { return paths_; }
  std::unique_ptr<File> open(std::string_view path) const override {
    return (added_->contains(path) ? added_ : old_)->open(path);
  }

 private:
  std::shared_ptr<const FileTree> old_, added_;
  std::vector<std::string> paths_;
};

[[noreturn]] void fail(const OpenInput& folder, std::string_view cause) {
  throw Failure({.code = Code::internal_error,
                 .message = fmt::format(
                     "The files made for {} failed their check, so nothing was written. {}",
                     folder.input.name, cause),
                 .advice = "Join the two with convert instead, and please report this."});
}

}  // namespace

void check_read_back(OpenInput folder, std::shared_ptr<const FileTree> added, const Database& meant,
                     Host& host) {
  std::shared_ptr<const FileTree> stored = folder.input.tree;
  if (folder.encrypted) stored = {stored, stored->ciphertext()};
  folder.input.tree = std::make_shared<UnitedTree>(std::move(stored), std::move(added));
  folder.locked = folder.encrypted;
  unlock(folder, host);

  // The size limits have had their say on the old files, and the new ones are ours.
  const Reading reading =
      read_input(folder, {.size_limits = false, .remainders = false}, host.progress);
  for (const Finding& finding : reading.findings) {
    if (finding.severity == Severity::error) fail(folder, finding.message);
  }
  if (differ(reading.database, meant)) fail(folder, "They give other records than were meant.");
}

}  // namespace haul
