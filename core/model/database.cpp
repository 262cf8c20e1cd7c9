#include "core/model/database.hpp"

#include <algorithm>
#include <atomic>

#include "core/parallel.hpp"

namespace haul {

const Record& find_in(const std::vector<Record>& records, std::string_view id) {
  static const Record none;
  const auto found = std::partition_point(
      records.begin(), records.end(), [&](const Record& each) { return each.id().view() < id; });
  return found != records.end() && found->id() == id ? *found : none;
}

bool any_change(const std::vector<Transaction>& history,
                const std::function<bool(const Change&)>& test) {
  constexpr std::size_t kGrain = 512;
  std::atomic<bool> found{false};
  const auto search = [&](std::size_t position) {
    const std::vector<Change>& changes = history[position].changes;
    const auto look_at = [&](std::size_t i) {
      if (!found && test(changes[i])) found = true;
    };
    parallel_for(changes.size(), std::cref(look_at), kGrain);
  };
  parallel_for(history.size(), search, kGrain);
  return found;
}

}  // namespace haul
