#include "core/io/litter.hpp"

#include <algorithm>
#include <array>

namespace haul {
namespace {

bool is_litter_name(std::string_view name) {
  // Zip tools and other systems turn the carriage return of a custom icon into these.
  static constexpr std::array<std::string_view, 12> kNames = {
      ".DS_Store",   ".localized",  ".AppleDouble", "__MACOSX", "Thumbs.db", "thumbs.db",
      "desktop.ini", "Desktop.ini", "Icon\r",       "Icon_",    "Icon?",     "Icon\xEF\x80\x8D"};
  return name.starts_with("._") || std::find(kNames.begin(), kNames.end(), name) != kNames.end();
}

}  // namespace

bool is_litter(std::string_view path) {
  for (;;) {
    const std::size_t slash = path.find('/');
    if (is_litter_name(path.substr(0, slash))) return true;
    if (slash == std::string_view::npos) return false;
    path.remove_prefix(slash + 1);
  }
}

}  // namespace haul
