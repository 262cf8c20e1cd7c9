#pragma once

#include <string>
#include <vector>

#include "converters/output/staging.hpp"
#include "core/io/file_tree.hpp"

namespace haul {

/// New files for an existing folder. They are made beside it, and arrive one by one, each whole.
class Addition {
 public:
  /// `folder` is an absolute path, and `name` stands for it in messages.
  Addition(Disk& disk, std::string folder, const std::string& name);

  OutputTree& files() { return files_; }
  /// The files that have been made, of which there must be some.
  std::shared_ptr<const FileTree> made() const;

  /// Moves the files in, in this order, which also holds across a power cut. None replaces another.
  /// On a Failure, those that have arrived stay.
  void commit(const std::vector<std::string>& paths);

 private:
  void make_folders_for(std::string_view path);
  void sync(std::string_view inner);

  Disk& disk_;
  std::string folder_;
  Staging staging_;
  StagedTree files_;
};

}  // namespace haul
