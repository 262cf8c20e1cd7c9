#include "formats/todoist/recurrence.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <array>
#include <utility>

#include "core/text/ascii.hpp"

namespace haul::todoist {
namespace {

struct Unit {
  std::string_view word;
  Period period;
};
// The first for a frequency is the one that is written.
constexpr std::array<Unit, 10> kUnits = {{{"minute", {"MINUTELY"}},
                                          {"hour", {"HOURLY"}},
                                          {"day", {"DAILY"}},
                                          {"week", {"WEEKLY"}},
                                          {"month", {"MONTHLY"}},
                                          {"year", {"YEARLY"}},
                                          {"min", {"MINUTELY"}},
                                          {"hr", {"HOURLY"}},
                                          {"fortnight", {"WEEKLY", 2}},
                                          {"quarter", {"MONTHLY", 3}}}};
constexpr std::array<std::string_view, 7> kWeekdays = {"sun", "mon", "tue", "wed",
                                                       "thu", "fri", "sat"};
constexpr std::array<std::string_view, 12> kMonths = {"jan", "feb", "mar", "apr", "may", "jun",
                                                      "jul", "aug", "sep", "oct", "nov", "dec"};
constexpr int kLast = -1;

std::optional<int> ordinal_named(std::string_view word) {
  constexpr std::array<std::string_view, 5> kOrdinals = {"first", "second", "third", "fourth",
                                                         "fifth"};
  const auto* found = std::find(kOrdinals.begin(), kOrdinals.end(), word);
  if (found != kOrdinals.end()) return static_cast<int>(found - kOrdinals.begin()) + 1;
  return word == "last" ? kLast : small_number(word);
}

/// `1st` to `31st`, or `last`; empty for another number.
std::string ordinal_word(std::string_view digits) {
  const std::int64_t number =
      parse_integer(digits.substr(digits.starts_with('+') ? 1 : 0)).value_or(0);
  if (number < 1) return number == kLast ? "last" : "";
  const std::int64_t last = number / 10 == 1 ? 0 : number % 10;
  return std::to_string(number) + (last == 1 ? "st" : last == 2 ? "nd" : last == 3 ? "rd" : "th");
}

/// `mon, fri`, `3rd fri` or `2nd, 15th`; empty if one of them has no words.
std::string day_words(const RepeatRule& rule) {
  const bool is_weekly = rule["FREQ"] == "WEEKLY" || rule["FREQ"] == "DAILY";
  const bool by_weekday = !rule["BYDAY"].empty();
  if (by_weekday == !rule["BYMONTHDAY"].empty() || (is_weekly && !by_weekday)) return {};
  if (rule["BYDAY"] == "MO,TU,WE,TH,FR" && is_weekly) return "workday";
  std::vector<std::string> words;
  for (const std::string_view item : split(rule[by_weekday ? "BYDAY" : "BYMONTHDAY"], ',')) {
    std::string word = ordinal_word(by_weekday ? item.substr(0, item.size() - 2) : item);
    if (word.empty() != is_weekly) return {};
    for (int day = 0; day < 7; ++day) {
      if (!item.ends_with(weekday_code(day))) continue;
      word.append(word.empty() ? "" : " ").append(kWeekdays[static_cast<std::size_t>(day)]);
    }
    words.push_back(word == "last" ? "last day" : word);
  }
  return join(words);
}

}  // namespace

std::optional<Period> period_named(std::string_view word) {
  if (word.ends_with('s')) word.remove_suffix(1);
  for (const Unit& unit : kUnits) {
    if (unit.word == word) return unit.period;
  }
  return std::nullopt;
}

std::optional<Recurrence> Recurrence::read(Words words) {
  std::erase_if(words, [](const std::string& word) {
    return word == "and" || word == "on" || word == "the" || word == "of";
  });
  if (words.empty()) return std::nullopt;
  // A bare number before a unit is an interval; an ordinal, as in "2nd day", picks a day.
  int times = 1;
  const bool counts = words.size() > 1 && is_digit(words[0].back()) && period_named(words[1]);
  if (counts || words[0] == "other") {
    times = counts ? small_number(words[0]).value_or(0) : 2;
    words.erase(words.begin());
  }
  std::optional<Period> period = words.empty() ? std::nullopt : period_named(words[0]);
  if (period) words.erase(words.begin());

  Recurrence recurrence;
  if (!words.empty()) {
    if (words.size() > 1 && words.back() == "month") words.pop_back();
    if (!recurrence.read_days(words)) return std::nullopt;
    if (period && period->frequency != recurrence.period_.frequency) return std::nullopt;
    if (!period) period = recurrence.period_;
  }
  if (!period || times == 0) return std::nullopt;
  recurrence.period_ = {period->frequency, period->interval * times};
  return recurrence;
}

bool Recurrence::read_days(const Words& words) {
  bool is_weekly = false;
  for (std::size_t i = 0; i < words.size(); ++i) {
    const std::string& word = words[i];
    const std::string_view next = i + 1 < words.size() ? words[i + 1] : std::string_view();
    const std::optional<int> number = ordinal_named(word);
    if (word == "workday" || word == "weekday" || word == "weekend" || weekday_named(word)) {
      is_weekly = true;
      if (word.ends_with("kday")) {
        for (int day = 1; day <= 5; ++day) weekdays_.push_back({day, 0});
      } else {
        weekdays_.push_back({weekday_named(word).value_or(6), 0});
      }
    } else if (month_named(word) && month_ == 0) {
      month_ = *month_named(word);
    } else if (!number || *number == 0 || *number > (weekday_named(next) ? 5 : 31)) {
      return false;
    } else if (const std::optional<int> weekday = weekday_named(next)) {
      if (word.size() == 1) return false;  // "2 mondays" may be an interval.
      weekdays_.push_back({*weekday, *number});
      ++i;
    } else {
      days_.push_back(*number);
      if (next == "day") ++i;
    }
  }
  const auto has_place = [](Weekday weekday) { return weekday.nth != 0; };
  if (is_weekly && (month_ != 0 || std::any_of(weekdays_.begin(), weekdays_.end(), has_place))) {
    return false;
  }
  period_.frequency = is_weekly ? "WEEKLY" : month_ != 0 ? "YEARLY" : "MONTHLY";
  return weekdays_.empty() != days_.empty();
}

std::string Recurrence::rule() const {
  std::string rule = period_.rule();
  if (month_ != 0) rule += fmt::format(";BYMONTH={}", month_);
  if (!days_.empty()) rule += fmt::format(";BYMONTHDAY={}", fmt::join(days_, ","));
  std::string_view before = ";BYDAY=";
  for (const Weekday& weekday : weekdays_) {
    rule += std::exchange(before, ",");
    if (weekday.nth != 0) rule += std::to_string(weekday.nth);
    rule += weekday_code(weekday.day);
  }
  return rule;
}

bool Recurrence::picks(Time day) const {
  const Civil civil = day.civil();
  if (month_ != 0 && civil.month != month_) return false;
  const int days_left = days_in_month(day) - civil.day;
  const auto is_day = [&](int number) {
    return number == kLast ? days_left == 0 : number == civil.day;
  };
  const auto is_weekday = [&](Weekday weekday) {
    return weekday.day == weekday_of(day) &&
           (weekday.nth == 0 || weekday.nth == (civil.day + 6) / 7 ||
            (weekday.nth == kLast && days_left < 7));
  };
  return (days_.empty() && weekdays_.empty()) || std::any_of(days_.begin(), days_.end(), is_day) ||
         std::any_of(weekdays_.begin(), weekdays_.end(), is_weekday);
}

std::optional<Time> Recurrence::first_from(Time day) const {
  constexpr int kBetweenLeapDays = 8 * 366;
  for (int days = 0; days < kBetweenLeapDays; ++days) {
    const std::optional<Time> later = add_days(day, days);
    if (!later || picks(*later)) return later;
  }
  return std::nullopt;
}

std::optional<std::string> recurrence_words(const RepeatRule& rule, std::optional<Time> start) {
  const std::int64_t interval = parse_integer(rule["INTERVAL"]).value_or(1);
  const auto* unit = std::find_if(kUnits.begin(), kUnits.end(), [&](const Unit& each) {
    return each.period.frequency == rule["FREQ"];
  });
  if (unit == kUnits.end()) return std::nullopt;
  bool picks_days = false;
  for (const RepeatRule::Part& part : rule.parts()) {
    if (!part.name.starts_with("BY")) continue;
    if (part.name != "BYDAY" && part.name != "BYMONTHDAY" && part.name != "BYMONTH") return {};
    picks_days = true;
  }
  if (!picks_days || (interval != 1 && start && is_plain_period(rule, *start))) {
    return interval == 1 ? std::string(unit->word) : fmt::format("{} {}s", interval, unit->word);
  }
  const std::string days = day_words(rule);
  const std::int64_t month = parse_integer(rule["BYMONTH"]).value_or(0);
  const bool is_one = days.find(',') == std::string::npos && days != "workday";
  if (days.empty()) return std::nullopt;
  if (unit->word == "year" && month > 0 && interval == 1 && is_one) {
    return fmt::format("{} {}", days, kMonths[static_cast<std::size_t>(month - 1)]);
  }
  if (!rule["BYMONTH"].empty() || unit->word == "year" || unit->word == "hour" ||
      unit->word == "minute") {
    return std::nullopt;
  }
  if (interval == 2 && unit->word == "week" && is_one) return "other " + days;
  return interval == 1 ? std::optional(days) : std::nullopt;
}

}  // namespace haul::todoist
