#include "core/value/time_zone.hpp"

#include <cctz/time_zone.h>
#include <unicode/strenum.h>
#include <unicode/timezone.h>

#include <algorithm>
#include <cstdlib>
#include <filesystem>
#include <optional>
#include <string>
#include <system_error>

#include "core/finding.hpp"
#include "core/text/ascii.hpp"

// The rules are the system's, read by cctz: ICU's own copy of them is often years old. ICU only
// helps to find the name under which the system has a zone.

namespace haul {
namespace {

Time shifted(Time time, std::int64_t seconds) {
  return {std::clamp(time.milliseconds + seconds * 1000, Time::kEarliest, Time::kLatest),
          !time.floating};
}

std::optional<cctz::time_zone> load(const std::string& name) {
  cctz::time_zone zone;
  return cctz::load_time_zone(name, &zone) ? std::optional(zone) : std::nullopt;
}

icu::UnicodeString as_icu_spells(std::string_view name) {
  UErrorCode status = U_ZERO_ERROR;
  const std::unique_ptr<icu::StringEnumeration> names(icu::TimeZone::createEnumeration(status));
  const std::string wanted = to_lower(name);
  while (const char* known = names ? names->next(nullptr, status) : nullptr) {
    if (to_lower(known) == wanted) return icu::UnicodeString::fromUTF8(known);
  }
  return icu::UnicodeString::fromUTF8(std::string(name));
}

/// Also takes a name in another case, an old alias, and an offset such as GMT+2.
std::optional<cctz::time_zone> zone_named(std::string_view name) {
  // cctz would open any path.
  if (name.starts_with('/') || name.find('.') != std::string_view::npos ||
      name.starts_with("file:") || name.starts_with("libc:"))
    return std::nullopt;
  if (auto zone = load(std::string(name))) return zone;

  const icu::UnicodeString id = as_icu_spells(name);
  std::string other;
  if (auto zone = load(id.toUTF8String(other))) return zone;
  for (std::int32_t i = 0; i < icu::TimeZone::countEquivalentIDs(id); ++i) {
    other.clear();
    if (auto zone = load(icu::TimeZone::getEquivalentID(id, i).toUTF8String(other))) return zone;
  }
  const std::unique_ptr<icu::TimeZone> offset(icu::TimeZone::createTimeZone(id));
  if (!to_lower(name).starts_with("gmt") || *offset == icu::TimeZone::getUnknown()) return {};
  return cctz::fixed_time_zone(cctz::seconds(offset->getRawOffset() / 1000));
}

/// A POSIX rule without daylight saving, such as UTC0 or JST-9.
std::optional<cctz::time_zone> fixed_rule(std::string_view rule) {
  const auto letters = std::find_if_not(rule.begin(), rule.end(), is_letter) - rule.begin();
  const auto hours_west = parse_integer(rule.substr(static_cast<std::size_t>(letters)));
  if (letters < 3 || !hours_west || *hours_west < -24 || *hours_west > 24) return std::nullopt;
  return cctz::fixed_time_zone(cctz::seconds(-*hours_west * 3600));
}

cctz::time_zone system_zone() {
  const char* variable = std::getenv("TZ");
  if (variable == nullptr) return load("/etc/localtime").value_or(cctz::utc_time_zone());
  const std::string setting = variable + (*variable == ':' ? 1 : 0);
  if (setting.empty()) return cctz::utc_time_zone();
  if (auto zone = load(setting)) return *zone;
  if (auto zone = fixed_rule(setting)) return *zone;
  if (auto zone = zone_named(setting)) return *zone;
  fail_usage("TZ holds \"" + setting + "\", and Taskhaul needs the name of a time zone.",
             {"Set it to one such as Europe/Berlin.", "timezone", "name one"});
}

std::optional<cctz::time_zone> zone_of_windows(std::string_view name) {
  UErrorCode status = U_ZERO_ERROR;
  icu::UnicodeString id;
  icu::TimeZone::getIDForWindowsID(icu::UnicodeString::fromUTF8(std::string(name)), nullptr, id,
                                   status);
  std::string other;
  return id.length() == 0 ? std::nullopt : zone_named(id.toUTF8String(other));
}

/// A zone that was loaded from a path, such as the link /etc/localtime, is named by where that
/// leads.
std::string name_in_database(const cctz::time_zone& zone) {
  const std::string name = zone.name();
  if (!name.starts_with('/')) return name.starts_with("Fixed/") ? "" : name;
  std::error_code ignored;
  const std::string target = std::filesystem::read_symlink(name, ignored).string();
  const std::string& path = target.empty() ? name : target;
  const std::size_t slash = path.find('/', path.rfind("zoneinfo"));
  return slash == std::string::npos ? "" : path.substr(slash + 1);
}

}  // namespace

struct TimeZone::Rules {
  cctz::time_zone zone;
  std::string name = name_in_database(zone);
};

TimeZone::TimeZone(std::string_view name) {
  const std::optional<cctz::time_zone> zone = name.empty() ? system_zone() : zone_named(name);
  if (!zone) {
    fail_usage("There is no time zone named \"" + std::string(name) + "\".",
               "Give an IANA name, such as Europe/Berlin, America/New_York or UTC.");
  }
  rules_ = std::make_shared<const Rules>(Rules{*zone});
}

std::optional<TimeZone> TimeZone::find(std::string_view name) {
  if (name.empty()) return std::nullopt;
  std::optional<cctz::time_zone> zone = zone_named(name);
  if (!zone) zone = zone_of_windows(name);
  if (!zone) return std::nullopt;
  return TimeZone(std::make_shared<const Rules>(Rules{*zone}));
}

const std::string& TimeZone::name() const { return rules_->name; }

std::vector<TimeZone::Period> TimeZone::periods(Time from, Time to) const {
  std::vector<Period> periods;
  cctz::time_point<cctz::seconds> instant{cctz::seconds(from.seconds())};
  for (cctz::time_zone::civil_transition next; instant.time_since_epoch().count() < to.seconds();
       instant = rules_->zone.lookup(next.to).trans) {
    const cctz::time_zone::absolute_lookup clocks = rules_->zone.lookup(instant);
    if (periods.empty() || periods.back().offset != clocks.offset) {
      periods.push_back(
          {{instant.time_since_epoch().count() * 1000}, clocks.offset, clocks.is_dst});
    }
    if (!rules_->zone.next_transition(instant, &next)) break;
  }
  return periods;
}

Time TimeZone::to_wall_clock(Time time) const {
  if (time.floating) return time;
  const cctz::time_point<cctz::seconds> instant{cctz::seconds(time.seconds())};
  return shifted(time, rules_->zone.lookup(instant).offset);
}

Time TimeZone::to_instant(Time time) const {
  if (!time.floating) return time;
  const auto instant = rules_->zone.lookup(cctz::civil_second() + time.seconds()).pre;
  return shifted(time, instant.time_since_epoch().count() - time.seconds());
}

}  // namespace haul
