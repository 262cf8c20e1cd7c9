#pragma once

#include <string_view>

#include "core/format.hpp"

namespace haul::todoist {

/// Throws a Failure of `usage` unless the text is a day.
void check_export_day(std::string_view text);

inline constexpr FormatOption kExportedOnOption = {
    .name = "exported-on",
    .value = "DATE",
    .help = "The day that a Todoist file's \"today\" and \"tomorrow\" count from",
    .use = FormatOption::Use::reading,
    .check = check_export_day};

bool is_project_file(const FileTree& tree, std::string_view path);
/// Whether the folder has such files, and nothing that may be another database.
bool is_backup(const FileTree& folder);

Reading read_projects(const Input& input, const ReadOptions& options, Progress& progress);

}  // namespace haul::todoist
