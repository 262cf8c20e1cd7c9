#include "core/io/stored_tree.hpp"

#include <fmt/format.h>

namespace haul {

Finding no_such_file(std::string_view path) {
  return {.code = Code::missing_file,
          .message = fmt::format("{} is missing.", path),
          .advice = "Restore it from another device or a backup.",
          .file = std::string(path)};
}

Finding nested_too_deeply(std::string_view path) {
  Finding finding = unreadable(path, fmt::format("it lies over {} folders deep", kDeepestFolder));
  finding.advice =
      Advice("No database keeps files there: move it out.", kSalvage, "go on without it");
  return finding;
}

Finding leads_outside(std::string_view path) {
  return {.code = Code::unsafe_path,
          .message = fmt::format("{} leads outside its folder, so it was not read.", path),
          .advice = "If it is yours, put a real copy of it inside the folder.",
          .file = std::string(path)};
}

}  // namespace haul
