#include "converters/passes/share.hpp"

#include <algorithm>

namespace haul {

void SharedRecords::share(Database& database) {
  // Copies go through a record's versions in one order, so the search starts at the last match.
  std::vector<std::size_t> cursors(versions_.size());
  const auto replace = [&](Record& record) {
    if (!record) return;
    const std::size_t row = versions_.intern(record.id());
    cursors.resize(versions_.size());
    std::vector<Record>& known = versions_.row(row).value;
    const auto start = known.begin() + static_cast<std::ptrdiff_t>(cursors[row]);
    auto match = std::find(start, known.end(), record);
    if (match == known.end()) match = known.insert(match, record);
    record = *match;
    cursors[row] = static_cast<std::size_t>(match - known.begin());
  };
  for (Transaction& transaction : database.history) {
    for (Change& change : transaction.changes) {
      replace(change.before);
      replace(change.after);
    }
  }
  for (Record& record : database.records) replace(record);
}

}  // namespace haul
