#pragma once

#include <optional>
#include <vector>

#include "core/model/record.hpp"
#include "formats/ics/reading/todo_lines.hpp"

namespace haul::ics {

/// A to-do's dates as its alarms count from them.
struct Dates {
  std::optional<Time> start, due;
  bool series_is_over = false;
};

/// Sets `defer`, `due`, `all_day` and `repeat`. A series moves on to its first occurrence that is
/// neither excluded nor among those that stand `apart` as to-dos of their own.
Dates map_dates(TodoLines& lines, std::vector<Moment> apart, Record::Draft& record);

}  // namespace haul::ics
