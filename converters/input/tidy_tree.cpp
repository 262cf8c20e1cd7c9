#include "converters/input/tidy_tree.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "core/io/litter.hpp"
#include "core/io/path.hpp"

namespace haul {
namespace {

constexpr std::string_view kPlaceholderSuffix = ".icloud";

}  // namespace

const std::vector<std::string>& TidyTree::paths() const {
  std::call_once(listing_, [this] {
    list();
    listed_ = true;
  });
  return paths_ ? *paths_ : stored_->paths();
}

const std::vector<std::string>& TidyTree::absent() const {
  paths();
  return absent_;
}

void TidyTree::list() const {
  const std::vector<std::string>& stored = stored_->paths();
  const auto is_untidy = [](const std::string& path) {
    return path.ends_with(kPlaceholderSuffix) || is_litter(path);
  };
  if (std::none_of(stored.begin(), stored.end(), is_untidy)) return;

  std::vector<std::string>& paths = paths_.emplace();
  for (const std::string& path : stored) {
    std::optional<std::string> real = behind_placeholder(path);
    if (is_litter(real ? *real : path)) continue;
    if (!real) {
      paths.push_back(path);
    } else if (!stored_->contains(*real) && paths_inside(stored, *real).empty()) {
      absent_.push_back(std::move(*real));
    }
  }
  std::sort(absent_.begin(), absent_.end());
  const auto middle = paths.insert(paths.end(), absent_.begin(), absent_.end());
  std::inplace_merge(paths.begin(), middle, paths.end());
}

bool TidyTree::contains(std::string_view path) const {
  if (listed_) return FileTree::contains(path);
  return stored_->contains(path) || stored_->contains(placeholder_for(path));
}

std::unique_ptr<File> TidyTree::open(std::string_view path) const {
  try {
    return stored_->open(path);
  } catch (const Failure& failure) {
    if (failure.finding().code == Code::missing_file && stored_->contains(placeholder_for(path))) {
      throw Failure(not_downloaded(path));
    }
    throw;
  }
}

std::string placeholder_for(std::string_view path) {
  return join_path(folder_of(path), fmt::format(".{}{}", file_name(path), kPlaceholderSuffix));
}

std::optional<std::string> behind_placeholder(std::string_view path) {
  std::string_view name = file_name(path);
  if (!name.starts_with('.') || name.starts_with("._") || !name.ends_with(kPlaceholderSuffix) ||
      name.size() <= kPlaceholderSuffix.size() + 1) {
    return std::nullopt;
  }
  name.remove_prefix(1);
  name.remove_suffix(kPlaceholderSuffix.size());
  return join_path(folder_of(path), name);
}

Finding not_downloaded(std::string_view path) {
  return {.code = Code::not_downloaded,
          .message = fmt::format("{} is still in iCloud; only a placeholder for it is here.", path),
          .advice =
              "In the Finder, Control-click the original and choose Download Now, then try "
              "again.",
          .file = std::string(path)};
}

}  // namespace haul
