#include "core/io/path.hpp"

#include <algorithm>

namespace haul {
namespace {

std::string_view without_final_slashes(std::string_view path) {
  while (path.size() > 1 && path.ends_with('/')) path.remove_suffix(1);
  return path;
}

}  // namespace

std::string_view file_name(std::string_view path) {
  path = without_final_slashes(path);
  return path.substr(path.rfind('/') + 1);
}

std::string_view folder_of(std::string_view path) {
  path = without_final_slashes(path);
  return without_final_slashes(path.substr(0, path.rfind('/') + 1));
}

std::string join_path(std::string_view folder, std::string_view name) {
  std::string path;
  path.reserve(folder.size() + 1 + name.size());
  path += folder;
  if (!folder.empty() && !name.empty() && !folder.ends_with('/')) path += '/';
  path += name;
  return path;
}

std::string_view suffix_of(std::string_view path) {
  const std::string_view name = file_name(path);
  const std::size_t dot = name.rfind('.');
  return dot == std::string_view::npos || dot == 0 ? std::string_view() : name.substr(dot);
}

std::string_view stem_of(std::string_view path) {
  const std::string_view name = file_name(path);
  return name.substr(0, name.size() - suffix_of(name).size());
}

bool is_within(std::string_view path, std::string_view folder) {
  return path.starts_with(folder) &&
         (path.size() == folder.size() || folder.ends_with('/') || path[folder.size()] == '/');
}

std::span<const std::string> paths_inside(std::span<const std::string> paths,
                                          std::string_view folder) {
  const std::string prefix = std::string(folder) + '/';
  const auto first = std::lower_bound(paths.begin(), paths.end(), prefix);
  const auto last = std::partition_point(
      first, paths.end(), [&](const std::string& path) { return path.starts_with(prefix); });
  return paths.subspan(static_cast<std::size_t>(first - paths.begin()),
                       static_cast<std::size_t>(last - first));
}

}  // namespace haul
