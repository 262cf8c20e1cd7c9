#pragma once

#include <span>
#include <string>
#include <string_view>

// Paths as text. Nothing here looks at a disk.

namespace haul {

/// The last component: `c` of `a/b/c` and of `a/b/c/`.
std::string_view file_name(std::string_view path);
/// What comes before it: `a/b` of `a/b/c`, `/` of `/a`, and nothing of `a`.
std::string_view folder_of(std::string_view path);
/// `folder/name`, or the one of them that is not empty.
std::string join_path(std::string_view folder, std::string_view name);
/// The last component's suffix with its dot; empty if it has none, as `.hidden` has not.
std::string_view suffix_of(std::string_view path);
/// The last component less that suffix.
std::string_view stem_of(std::string_view path);

/// Whether `path` is `folder` or lies inside it.
bool is_within(std::string_view path, std::string_view folder);
/// Those of the sorted `paths` that lie inside `folder`.
std::span<const std::string> paths_inside(std::span<const std::string> paths,
                                          std::string_view folder);

}  // namespace haul
