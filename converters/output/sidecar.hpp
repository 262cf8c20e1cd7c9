#pragma once

#include <set>
#include <string>
#include <vector>

#include "core/io/disk.hpp"

namespace haul {

/// Brings the folder `NAME.files` in step with the one file that is about to take its place. At
/// every moment the folder has all that the file in that place refers to.
class SidecarUpdate {
 public:
  /// `staged` is the new folder, which need not exist. `output` is the one file's path, and the
  /// files at the paths in `spared` are never removed.
  SidecarUpdate(Disk& disk, std::string staged, std::string output,
                const std::vector<std::string>& spared);
  /// Takes back what was added, unless `finish` was called.
  ~SidecarUpdate();
  SidecarUpdate(const SidecarUpdate&) = delete;
  SidecarUpdate& operator=(const SidecarUpdate&) = delete;

  /// Before the file is renamed.
  void add_files(bool owner_only);
  /// After it: removes the files that the old output alone referred to.
  void finish();

 private:
  void find_obsolete(const std::vector<std::string>& spared);
  void sync(const std::string& folder) const;

  Disk& disk_;
  std::string staged_;
  std::string name_;   // Of the output.
  std::string place_;  // Of the folder.
  std::set<std::string> wanted_;
  std::set<std::string> obsolete_;
  std::vector<std::string> added_;
  bool folder_is_new_ = false;
};

}  // namespace haul
