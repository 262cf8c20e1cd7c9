#include "core/model/suspects.hpp"

#include <fmt/format.h>

namespace haul {

void suspect_records(Finding& finding, const std::vector<std::string>& ids) {
  constexpr std::size_t kMostNamed = 5;
  if (ids.empty()) return;
  std::string list = ids.front();
  for (std::size_t i = 1; i < ids.size() && i < kMostNamed; ++i) list += ", " + ids[i];
  if (ids.size() > kMostNamed) list += fmt::format(" and {} more", ids.size() - kMostNamed);
  finding.message +=
      fmt::format(" The record{} {} may be wrong or out of date.", ids.size() > 1 ? "s" : "", list);
  if (ids.size() == 1) finding.id = ids.front();
}

}  // namespace haul
