#include "converters/passes/timeline.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "converters/passes/rewrite.hpp"
#include "core/finding.hpp"
#include "core/model/replay.hpp"

namespace haul {
namespace {

std::optional<Time> last_change_in_base(const Database& database) {
  if (database.history.empty() || database.history.front().time) return std::nullopt;
  return latest_record_time(database.history.front());
}

}  // namespace

std::optional<Time> history_start(const Database& database) {
  if (const auto compacted = last_change_in_base(database)) return compacted;
  for (const Transaction& transaction : database.history) {
    if (transaction.time) return transaction.time;
  }
  return std::nullopt;
}

std::optional<Time> history_end(const Database& database) {
  std::optional<Time> end;
  for (const Transaction& transaction : database.history) {
    end = std::max(end, transaction.time ? transaction.time : latest_record_time(transaction));
  }
  return end;
}

void rewind(Database& database, Time time, std::string_view input) {
  if (const auto start = last_change_in_base(database); start && time < *start) {
    throw Failure({.code = Code::before_history,
                   .message = fmt::format("The history of {} starts at {}; earlier changes were "
                                          "compacted, so its state at {} is not known.",
                                          input, start->str(), time.str()),
                   .advice = "Choose a later time, or use an older backup."});
  }
  const auto& history = database.history;
  const auto later = std::find_if(history.begin(), history.end(), [&](const Transaction& next) {
    return next.time && time < *next.time;
  });
  truncate_history(database, static_cast<std::size_t>(later - history.begin()));
}

}  // namespace haul
