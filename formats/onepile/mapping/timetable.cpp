#include "formats/onepile/mapping/timetable.hpp"

#include <algorithm>

#include "formats/onepile/container/block.hpp"

namespace haul::onepile {
namespace {

std::int64_t milliseconds_of(const Value& time) {
  const std::optional<Time> at = time_from(time);
  return at ? at->milliseconds : INT64_MIN;
}

}  // namespace

Value Timetable::time_for(std::string_view instance, std::size_t since, Value time) const {
  const auto latest = std::partition_point(taken_.begin(), taken_.end(),
                                           [&](const Taken& each) { return each.turn <= since; });
  if (latest == taken_.end()) return time;
  const bool wins_tie = instance < latest->instance.view();
  const std::int64_t earliest = latest->milliseconds + (wins_tie ? 1 : 0);
  if (milliseconds_of(time) >= earliest) return time;
  return Time{earliest + 999}.seconds();
}

void Timetable::add(const Text& instance, const Value& time) {
  Taken next{++turns_, milliseconds_of(time), instance};
  const auto rank = [](const Taken& each) {
    return std::pair(each.milliseconds, each.instance.view());
  };
  while (!taken_.empty() && rank(taken_.back()) <= rank(next)) taken_.pop_back();
  taken_.push_back(std::move(next));
}

}  // namespace haul::onepile
