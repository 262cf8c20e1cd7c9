#include "formats/ics/schedule.hpp"

#include "formats/common/describe.hpp"
#include "formats/common/repeat.hpp"
#include "formats/ics/content_line.hpp"

namespace haul::ics {
namespace {

Time in_form(Time time, bool floating, const TimeZone& zone) {
  return floating ? zone.to_wall_clock(time) : zone.to_instant(time);
}

void give_form(Schedule& schedule, bool floating, const TimeZone& zone) {
  if (schedule.start) schedule.start = in_form(*schedule.start, floating, zone);
  if (schedule.due) schedule.due = in_form(*schedule.due, floating, zone);
}

/// "Every Monday" counts days on DTSTART's clock, and a Monday evening in America is a Tuesday in
/// UTC. Such a rule keeps its days only with floating times.
bool needs_wall_clock(const RepeatRule& rule, Time start, const TimeZone& zone) {
  const Time local = zone.to_wall_clock(start);
  if (!rule["BYHOUR"].empty()) return local.milliseconds != start.milliseconds;
  const bool names_days = !rule["BYDAY"].empty() || !rule["BYMONTHDAY"].empty() ||
                          !rule["BYYEARDAY"].empty() || rule["FREQ"] == "MONTHLY";
  return names_days && to_day(local) != to_day(start);
}

/// The rule's text, with its end in the form of DTSTART.
std::string rule_value(const RepeatRule& rule, bool floating, const TimeZone& zone) {
  const std::optional<Time> until = rule.until();
  std::string value;
  for (const RepeatRule::Part& part : rule.parts()) {
    value += (value.empty() ? "" : ";") + part.name + "=";
    value +=
        until && part.name == "UNTIL" ? time_value(in_form(*until, floating, zone)) : part.value;
  }
  return value;
}

}  // namespace

Schedule schedule_of(const Record& record, Export& run) {
  const TimeZone& zone = run.zone();
  Schedule schedule{.start = record.time(Field::defer), .due = record.time(Field::due)};
  if (schedule.start && schedule.due) {
    if (schedule.start->floating != schedule.due->floating) give_form(schedule, false, zone);
    if (*schedule.due < *schedule.start) {
      schedule.start.reset();
      run.lose(record, Field::defer);
    }
  }
  if (!record.has(Field::repeat)) return schedule;

  const Value& repeat = record[Field::repeat];
  const std::optional<RepeatRule> rule = RepeatRule::parse(repeat["rule"].text());
  const std::optional<Time> first = schedule.start ? schedule.start : schedule.due;
  if (!rule || !first || !is_fixed(repeat)) {
    run.lose(record, Field::repeat);
    return schedule;
  }
  const bool floating = first->floating || needs_wall_clock(*rule, *first, zone);
  schedule.start = first;
  give_form(schedule, floating, zone);
  schedule.rule = rule_value(*rule, floating, zone);
  return schedule;
}

}  // namespace haul::ics
