#pragma once

#include <memory>
#include <mutex>
#include <string>
#include <vector>

#include "converters/output/hidden_folder.hpp"
#include "core/io/disk.hpp"
#include "core/io/output.hpp"

namespace haul {

/// Writes files and folders inside a hidden folder beside the output, and syncs them all at once.
class Staging {
 public:
  /// `name` stands for the output in messages.
  Staging(Disk& disk, const std::string& parent, std::string name, bool owner_only)
      : disk_(disk), name_(std::move(name)), owner_only_(owner_only), hidden_(parent, name_) {}

  /// Paths are relative to the hidden folder.
  std::unique_ptr<Sink> create(const std::string& path);
  void make_folder(const std::string& path);
  void set_time(const std::string& path, Time time);
  const std::string& name() const { return name_; }
  std::string full_path(std::string_view path) const;

  /// When this returns, all that was written would outlast a power cut.
  void sync();

 private:
  void remember(const std::string& path);
  void sync_each();
  [[noreturn]] void fail() const;

  Disk& disk_;
  std::string name_;
  bool owner_only_;
  HiddenFolder hidden_;
  std::mutex mutex_;
  std::vector<std::string> made_;
};

/// One folder of the staging.
class StagedTree : public OutputTree {
 public:
  /// The folder is made when something is put in it.
  StagedTree(Staging& staging, std::string folder)
      : staging_(staging), folder_(std::move(folder)) {}

  std::unique_ptr<Sink> create(std::string_view path) override;
  void make_folder(std::string_view path) override;
  void set_time(std::string_view path, Time time) override;

 private:
  std::string locate(std::string_view path) const;

  Staging& staging_;
  std::string folder_;
};

/// `folder/path`. Throws a Failure of `unsafe-path`, or of `write-failed` about the output `name`
/// for a path that the system would find too long.
std::string staged_path(std::string_view folder, std::string_view path, std::string_view name);

}  // namespace haul
