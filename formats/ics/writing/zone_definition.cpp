#include "formats/ics/writing/zone_definition.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cstdint>
#include <vector>

#include "formats/ics/calendar_time.hpp"
#include "formats/ics/syntax/content_line.hpp"

// The zone's database lists changes of the clocks, and a VTIMEZONE has rules. Changes that come in
// successive years on the same weekday of the same week, such as the last Sunday of March, are
// gathered into one rule. A rule that still holds in the last year looked at is given no end.

namespace haul::ics {
namespace {

/// Far enough that no change of rules which is known today lies beyond.
constexpr int kUsualLastYear = 2050;
constexpr int kLeastYears = 30;

int week_in_month(Time time) { return (time.civil().day + 6) / 7; }
bool is_in_last_week(Time time) {
  return later(time, 7 * kDaySeconds).civil().month != time.civil().month;
}

/// A change of the clocks, and its like in the following years. The times are by the clocks before.
struct Observance {
  Time first, last;
  std::int32_t from = 0, to = 0;
  bool is_daylight_saving = false;
  bool in_same_week = true, in_last_week = is_in_last_week(first);

  /// Takes in a single change, if that is next year's.
  bool extend(const Observance& next) {
    const Civil before = last.civil();
    const Civil now = next.first.civil();
    const bool same_week = in_same_week && week_in_month(next.first) == week_in_month(first);
    const bool last_week = in_last_week && next.in_last_week;
    if (next.from != from || next.to != to || now.year != before.year + 1 ||
        now.month != before.month ||
        (next.first.seconds() - last.seconds()) % (7 * kDaySeconds) != 0 ||
        (!same_week && !last_week)) {
      return false;
    }
    last = next.first;
    in_same_week = same_week;
    in_last_week = last_week;
    return true;
  }

  std::string rule(int last_year) const {
    const std::string yearly =
        fmt::format("FREQ=YEARLY;BYMONTH={};BYDAY={}{}", first.civil().month,
                    in_last_week ? -1 : week_in_month(first), weekday_code(weekday_of(first)));
    return last.civil().year == last_year
               ? yearly
               : yearly + ";UNTIL=" + time_value(later({last.milliseconds}, -from));
  }

  void append_to(std::string& out, int last_year) const {
    const std::string_view name = is_daylight_saving ? "DAYLIGHT" : "STANDARD";
    append_line(out, "BEGIN", name);
    append_line(out, "DTSTART", time_value(first));
    if (first != last) append_line(out, "RRULE", rule(last_year));
    append_line(out, "TZOFFSETFROM", offset_value(from));
    append_line(out, "TZOFFSETTO", offset_value(to));
    append_line(out, "END", name);
  }
};

Time end_of(int year) {
  return Time::from_civil({.year = std::clamp(year, 0, 9999), .month = 12, .day = 31})
      .value_or(Time());
}

}  // namespace

std::string_view id_of(const TimeZone& zone) {
  return zone.name().empty() ? std::string_view("Local") : zone.name();
}

std::string zone_definition(const TimeZone& zone, int first_year) {
  const int last_year = std::max(kUsualLastYear, first_year + kLeastYears);
  const std::vector<TimeZone::Period> periods =
      zone.periods(end_of(first_year - 1), end_of(last_year));
  std::vector<Observance> observances;
  for (std::size_t i = 0; i < periods.size(); ++i) {
    const std::int32_t from = periods[i == 0 ? 0 : i - 1].offset;
    const Time onset = later({periods[i].start.milliseconds, true}, from);
    const Observance change{onset, onset, from, periods[i].offset, periods[i].is_daylight_saving};
    const bool continues = std::any_of(observances.begin(), observances.end(),
                                       [&](Observance& earlier) { return earlier.extend(change); });
    if (!continues) observances.push_back(change);
  }

  std::string out;
  append_line(out, "BEGIN", "VTIMEZONE");
  append_line(out, "TZID", id_of(zone));
  for (const Observance& observance : observances) observance.append_to(out, last_year);
  append_line(out, "END", "VTIMEZONE");
  return out;
}

}  // namespace haul::ics
