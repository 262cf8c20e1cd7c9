#include "formats/onepile/container/workspace.hpp"

#include <algorithm>

#include "core/crypto/secret.hpp"
#include "core/io/litter.hpp"
#include "core/text/ascii.hpp"

namespace haul::onepile {
namespace {

constexpr std::uint64_t kFolderSize = 1000;
constexpr std::uint64_t kMostDigits = 6;
constexpr std::string_view kOurStart = kOurInstance.substr(0, 15);  // Up to the UUID's version.
constexpr std::size_t kVariantDigit = 19;

std::string_view take_name(std::string_view& path) {
  const std::size_t slash = std::min(path.find('/'), path.size());
  const std::string_view name = path.substr(0, slash);
  path.remove_prefix(std::min(slash + 1, path.size()));
  return name;
}

/// 0 to 999, spelled the one usual way.
std::optional<std::uint64_t> parse_digit(std::string_view name) {
  if (name.empty() || name.size() > 3 || (name[0] == '0' && name.size() > 1)) return std::nullopt;
  std::uint64_t digit = 0;
  for (const char c : name) {
    if (!is_digit(c)) return std::nullopt;
    digit = digit * 10 + static_cast<std::uint64_t>(c - '0');
  }
  return digit;
}

/// The paths come sorted as text, which groups them by instance already.
void sort_files(std::vector<Workspace::File>& files) {
  for (auto first = files.begin(); first != files.end();) {
    const auto last = std::find_if(first, files.end(), [&](const Workspace::File& file) {
      return file.place.instance != first->place.instance;
    });
    std::stable_sort(first, last, [](const Workspace::File& a, const Workspace::File& b) {
      return a.place.number < b.place.number;
    });
    first = last;
  }
}

}  // namespace

std::optional<Place> Place::parse(std::string_view path) {
  Place place;
  place.folder = take_name(path);
  place.instance = take_name(path);
  if ((place.folder != kTransactions && place.folder != kAssets) || place.instance.empty())
    return std::nullopt;

  place.suffix = path.substr(std::min(path.find('.'), path.size()));
  path.remove_suffix(place.suffix.size());
  const auto fits = [](char c) { return is_letter(c) || is_digit(c) || c == '.'; };
  if (!std::all_of(place.suffix.begin(), place.suffix.end(), fits) || path.ends_with('/'))
    return std::nullopt;

  const std::uint64_t count = parse_digit(take_name(path)).value_or(0);
  if (count == 0 || count > kMostDigits) return std::nullopt;
  for (std::uint64_t i = 0; i < count; ++i) {
    const std::optional<std::uint64_t> digit = parse_digit(take_name(path));
    if (!digit || (*digit == 0 && i == 0 && count > 1)) return std::nullopt;
    place.number = place.number * kFolderSize + *digit;
  }
  return path.empty() ? std::optional(place) : std::nullopt;
}

std::string Place::path() const {
  std::string digits;
  int count = 0;
  for (std::uint64_t rest = number; rest > 0 || count == 0; rest /= kFolderSize, ++count) {
    digits.insert(0, "/" + std::to_string(rest % kFolderSize));
  }
  return std::string(folder)
      .append("/")
      .append(instance)
      .append("/")
      .append(std::to_string(count))
      .append(digits)
      .append(suffix);
}

bool is_instance_name(std::string_view name) {
  return is_safe_path(name) && name.find('/') == std::string_view::npos && !is_litter(name);
}

std::string new_appending_instance() {
  std::string name(kOurInstance);
  const std::string random = random_bytes(name.size());
  for (std::size_t i = kOurStart.size(); i < name.size(); ++i) {
    if (name[i] == '-' || i == kVariantDigit) continue;
    name[i] = "0123456789ABCDEF"[static_cast<unsigned char>(random[i]) % 16];
  }
  return name;
}

bool is_appending_instance(std::string_view name) {
  return name.size() == kOurInstance.size() && name.starts_with(kOurStart) && name != kOurInstance;
}

Workspace::Workspace(const FileTree& tree) {
  blocks.reserve(tree.paths().size());
  for (const std::string& path : tree.paths()) {
    if (const std::optional<Place> place = Place::parse(path)) {
      (place->folder == kAssets ? assets : blocks).push_back({path, *place});
    } else if (path != kInfoFile) {
      strays.emplace_back(path);
    }
  }
  sort_files(blocks);
  sort_files(assets);
  const auto is_double = [&](const File& first, const File& second) {
    if (first.place.number != second.place.number || first.place.instance != second.place.instance)
      return false;
    doubles.emplace_back(second.path, first.path);
    return true;
  };
  blocks.erase(std::unique(blocks.begin(), blocks.end(), is_double), blocks.end());
}

}  // namespace haul::onepile
