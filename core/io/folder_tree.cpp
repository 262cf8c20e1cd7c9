#include "core/io/folder_tree.hpp"

#include <fcntl.h>
#include <sys/stat.h>

#include <algorithm>
#include <atomic>
#include <cerrno>
#include <mutex>
#include <system_error>

#include "core/io/descriptor.hpp"
#include "core/io/folder_entries.hpp"
#include "core/io/path.hpp"
#include "core/parallel.hpp"

namespace haul {
namespace {

// Without O_NONBLOCK, opening a pipe would wait for a writer.
constexpr int kReadFlags = O_RDONLY | O_NOFOLLOW | O_NONBLOCK | O_NOCTTY | O_CLOEXEC;

Finding refused(std::string_view path, int error) {
  Finding finding = unreadable(path, describe_error(error));
  if (error == EACCES || error == EPERM) {
    finding.advice = "Give yourself permission to read it, or work on a copy.";
  }
  return finding;
}

/// A folder while the tree is being listed.
struct Branch {
  std::string path;
  /// Sorted, with a slash after each folder's name, so that whole paths come out sorted too.
  std::vector<std::string> names;
  std::vector<Branch> branches;  ///< One for each of those folders.
  Findings faults;
};

class FolderTree : public StoredTree {
 public:
  explicit FolderTree(const std::string& path)
      : descriptor_(::open(path.c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC)) {
    std::optional<std::string> real = descriptor_ ? real_path(path) : std::nullopt;
    if (!real) throw std::system_error(errno, std::generic_category(), path);
    root_ = std::move(*real);
  }

  const std::vector<std::string>& paths() const override {
    std::call_once(listing_, [this] { list(); });
    return paths_;
  }

  Findings faults() const override {
    paths();
    return faults_;
  }

  bool contains(std::string_view path) const override {
    if (listed_) return FileTree::contains(path);
    struct stat status {};
    return is_safe_path(path) &&
           fstatat(descriptor_.get(), std::string(path).c_str(), &status, AT_SYMLINK_NOFOLLOW) ==
               0 &&
           !S_ISDIR(status.st_mode);
  }

  std::unique_ptr<File> open(std::string_view path) const override {
    if (!is_safe_path(path)) throw Failure(leads_outside(path));
    std::string name(path);
    // The listing follows no link, so only the last component of a listed path can be one.
    Descriptor file;
    if (listed_ && FileTree::contains(path)) {
      file = Descriptor(openat(descriptor_.get(), name.c_str(), kReadFlags));
    }
    if (!file) file = open_through_links(name);
    return disk_file(std::move(file), std::move(name));
  }

  std::shared_ptr<const StoredTree> inside(std::string_view folder) const override {
    return folder_tree(join_path(root_, folder));
  }

 private:
  Descriptor open_through_links(const std::string& path) const {
    const std::optional<std::string> real = real_path(join_path(root_, path));
    if (!real && (errno == ENOENT || errno == ENOTDIR)) throw Failure(no_such_file(path));
    if (!real) throw Failure(refused(path, errno));
    if (!is_within(*real, root_)) throw Failure(leads_outside(path));
    Descriptor file(::open(real->c_str(), kReadFlags));
    if (!file) throw Failure(refused(path, errno));
    return file;
  }

  /// Lists the folders of each depth side by side.
  void list() const {
    Branch top;
    std::vector<Branch*> level = {&top};
    for (int depth = 0; !level.empty(); ++depth) {
      parallel_for(level.size(), [&](std::size_t i) { fill(*level[i], depth); });
      std::vector<Branch*> below;
      for (Branch* branch : level) {
        for (Branch& child : branch->branches) below.push_back(&child);
      }
      level = std::move(below);
    }
    gather(top);
    listed_ = true;
  }

  void fill(Branch& branch, int depth) const {
    if (depth > kDeepestFolder) {
      branch.faults.push_back(nested_too_deeply(branch.path));
      return;
    }
    std::optional<std::vector<FolderEntry>> entries = list_folder(descriptor_.get(), branch.path);
    if (!entries) {
      branch.faults.push_back(refused(branch.path.empty() ? "." : branch.path, errno));
      return;
    }
    for (FolderEntry& entry : *entries) {
      if (entry.type == FolderEntry::Type::link &&
          leads_to_folder(join_path(branch.path, entry.name), branch.faults)) {
        continue;
      }
      if (entry.type == FolderEntry::Type::folder) entry.name += '/';
      branch.names.push_back(std::move(entry.name));
    }
    std::sort(branch.names.begin(), branch.names.end());
    std::sort(branch.faults.begin(), branch.faults.end(),
              [](const Finding& a, const Finding& b) { return a.file < b.file; });
    for (const std::string& name : branch.names) {
      if (name.ends_with('/')) branch.branches.push_back({join_path(branch.path, file_name(name))});
    }
  }

  /// A folder inside is listed under its own name anyway; one outside is a fault.
  bool leads_to_folder(const std::string& link, Findings& faults) const {
    const std::optional<std::string> real = real_path(join_path(root_, link));
    struct stat status {};
    if (!real || stat(real->c_str(), &status) != 0 || !S_ISDIR(status.st_mode)) return false;
    if (!is_within(*real, root_)) faults.push_back(leads_outside(link));
    return true;
  }

  void gather(const Branch& branch) const {
    faults_.insert(faults_.end(), branch.faults.begin(), branch.faults.end());
    auto next = branch.branches.begin();
    for (const std::string& name : branch.names) {
      if (name.ends_with('/')) {
        gather(*next++);
      } else {
        paths_.push_back(join_path(branch.path, name));
      }
    }
  }

  Descriptor descriptor_;
  std::string root_;
  mutable std::once_flag listing_;
  mutable std::atomic<bool> listed_{false};
  mutable std::vector<std::string> paths_;
  mutable Findings faults_;
};

}  // namespace

std::shared_ptr<const StoredTree> folder_tree(const std::string& path) {
  return std::make_shared<FolderTree>(path);
}

}  // namespace haul
