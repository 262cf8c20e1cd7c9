#include "formats/ics/reading/series.hpp"

#include <optional>
#include <set>

#include "core/text/ascii.hpp"
#include "formats/ics/calendar_time.hpp"
#include "formats/ics/reading/occurrences.hpp"

namespace haul::ics {
namespace {

/// How far to look. libical tries each of a rule's periods, and the rule may match none.
std::int64_t reach_of(const RepeatRule& rule) {
  const std::string_view frequency = rule["FREQ"];
  const std::int64_t period = frequency == "SECONDLY"   ? 1
                              : frequency == "MINUTELY" ? 60
                              : frequency == "HOURLY"   ? 3600
                                                        : kDaySeconds;
  constexpr std::int64_t kMostPeriods = 40'000;
  return period * kMostPeriods;
}

/// Tells an occurrence by its instant, by its clock time or by its day, as each was named.
class TakenOut {
 public:
  explicit TakenOut(const std::vector<Moment>& moments) {
    for (const Moment& moment : moments) {
      if (moment.is_day) {
        days_.insert(moment.written);
      } else {
        (moment.time().floating ? clock_times_ : instants_).insert(moment.time());
      }
    }
  }

  bool has(const Moment& occurrence) const {
    return instants_.contains(occurrence.time()) || clock_times_.contains(occurrence.written) ||
           days_.contains(start_of_day(occurrence.written));
  }

 private:
  std::set<Time> instants_, clock_times_, days_;
};

}  // namespace

Standing standing_of(const RepeatRule& rule, const Moment& start,
                     const std::vector<Moment>& taken) {
  const TakenOut taken_out(taken);
  if (!taken_out.has(start)) return {};
  const std::optional<Time> until = rule.until();
  const std::int64_t count = parse_integer(rule["COUNT"]).value_or(INT64_MAX);
  Standing standing;
  visit_occurrences(rule, start.written, later(start.written, reach_of(rule)), [&](Time time) {
    const std::int64_t seconds = time.seconds() - start.written.seconds();
    if (seconds <= 0) return true;
    const Moment next = start.after(seconds);
    standing.is_over = standing.passed + 1 >= count ||
                       (until && *until < (until->floating ? next.written : next.time()));
    if (standing.is_over) return false;
    standing = {seconds, standing.passed + 1};
    return taken_out.has(next);
  });
  return standing;
}

std::string rule_from(const RepeatRule& rule, const Standing& standing) {
  std::vector<std::string> parts;
  for (const RepeatRule::Part& part : rule.parts()) {
    const bool is_count = part.name == "COUNT";
    parts.push_back(part.name + "=" +
                    (is_count
                         ? std::to_string(parse_integer(part.value).value_or(1) - standing.passed)
                         : part.value));
  }
  return join(parts, ";");
}

}  // namespace haul::ics
