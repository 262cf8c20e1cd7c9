#pragma once

#include <cstddef>
#include <cstdint>
#include <string_view>
#include <vector>

namespace haul::csv {

/// Where a row stands in the outline.
struct Position {
  static constexpr std::size_t kTop = SIZE_MAX;

  std::size_t parent = kTop;  ///< A row, which may come later. There are no cycles.
  std::int64_t rank = 0;
};

/// Reads each row's `Task ID`, such as `2.10.1`, also after a spreadsheet has sorted the rows or
/// taken `2.10` for the number 2.1.
std::vector<Position> read_positions(const std::vector<std::string_view>& task_ids);

}  // namespace haul::csv
