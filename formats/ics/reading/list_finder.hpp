#pragma once

#include <map>
#include <optional>
#include <set>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "formats/ics/reading/files.hpp"
#include "formats/ics/reading/todo.hpp"

namespace haul::ics {

/// Tells which list each calendar's to-dos are in, and makes the projects for those lists.
class ListFinder {
 public:
  ListFinder(const Input& input, const std::vector<SourceFile>& files);

  /// Learns whether a calendar is one that we wrote for a folder's project or for the inbox. Give
  /// it every calendar before asking for any list.
  void learn(const Calendar& calendar, std::span<Todo> todos);
  /// The id of the project for those of the calendar's to-dos that name no parent; empty for the
  /// inbox.
  Text list_of(const Calendar& calendar, std::span<const Todo> todos);
  /// The projects that have no to-do, also those for folders that have only a name.
  std::vector<Record> finish();

 private:
  struct Folder {
    std::string_view name, color;  ///< From the files for them.
    std::optional<Text> own_list;
  };
  struct List {
    Text id;
    std::set<std::pair<std::string_view, std::string_view>> lines;  ///< Heads and values.
  };

  List& list_named(std::string_view folder, std::string_view name);
  std::string_view name_of_folder(std::string_view folder) const;

  const Input& input_;
  std::map<std::string_view, Folder> folders_;
  std::map<std::pair<std::string_view, std::string_view>, List> lists_;  // By folder and name.
  std::set<Text> ids_;
};

}  // namespace haul::ics
