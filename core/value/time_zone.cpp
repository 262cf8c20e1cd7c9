#include "core/value/time_zone.hpp"

#include <unicode/basictz.h>
#include <unicode/strenum.h>

#include <algorithm>
#include <cstdlib>
#include <mutex>
#include <string>

#include "core/finding.hpp"
#include "core/text/ascii.hpp"

namespace haul {
namespace {

// The first and last milliseconds of the years 0000 to 9999.
constexpr std::int64_t kEarliest = -62'167'219'200'000;
constexpr std::int64_t kLatest = 253'402'300'799'999;

Time shifted(Time time, std::int64_t offset) {
  return {std::clamp(time.milliseconds + offset, kEarliest, kLatest), !time.floating};
}

std::unique_ptr<icu::TimeZone> zone_spelled(const std::string& name) {
  std::unique_ptr<icu::TimeZone> zone(
      icu::TimeZone::createTimeZone(icu::UnicodeString::fromUTF8(name)));
  if (zone && *zone == icu::TimeZone::getUnknown()) zone.reset();
  return zone;
}

std::unique_ptr<icu::TimeZone> zone_named(std::string_view name) {
  if (auto zone = zone_spelled(std::string(name))) return zone;
  UErrorCode status = U_ZERO_ERROR;
  const std::unique_ptr<icu::StringEnumeration> names(icu::TimeZone::createEnumeration(status));
  const std::string wanted = to_lower(name);
  while (const char* known = names ? names->next(nullptr, status) : nullptr) {
    if (to_lower(known) == wanted) return zone_spelled(known);
  }
  throw Failure({.code = Code::usage,
                 .message = "There is no time zone named \"" + std::string(name) + "\".",
                 .advice = "Give an IANA name, such as Europe/Berlin, America/New_York or UTC."});
}

std::unique_ptr<icu::TimeZone> system_zone() {
  // ICU would take a POSIX rule, such as CET-1CEST,M3.5.0,M10.5.0/3, for UTC without a word.
  const char* setting = std::getenv("TZ");
  if (setting != nullptr &&
      std::string_view(setting).find_first_of(",<") != std::string_view::npos) {
    throw Failure({.code = Code::usage,
                   .message = "TZ holds a rule, and Taskhaul needs the name of a time zone.",
                   .advice = "Name the zone, such as Europe/Berlin."});
  }
  static std::mutex detecting;  // ICU's detection is not thread-safe.
  const std::lock_guard lock(detecting);
  return std::unique_ptr<icu::TimeZone>(icu::TimeZone::detectHostTimeZone());
}

}  // namespace

struct TimeZone::Rules {
  std::unique_ptr<const icu::BasicTimeZone> zone;
};

TimeZone::TimeZone(std::string_view name) {
  // Every zone that ICU makes is a BasicTimeZone.
  icu::TimeZone* zone = (name.empty() ? system_zone() : zone_named(name)).release();
  if (zone == nullptr) throw std::bad_alloc();
  Rules rules{std::unique_ptr<icu::BasicTimeZone>(static_cast<icu::BasicTimeZone*>(zone))};
  rules_ = std::make_shared<const Rules>(std::move(rules));
}

Time TimeZone::to_wall_clock(Time time) const {
  if (time.floating) return time;
  std::int32_t standard = 0;
  std::int32_t daylight = 0;
  UErrorCode status = U_ZERO_ERROR;
  rules_->zone->getOffset(static_cast<UDate>(time.milliseconds), /*local=*/0, standard, daylight,
                          status);
  return shifted(time, standard + daylight);
}

Time TimeZone::to_instant(Time time) const {
  if (!time.floating) return time;
  std::int32_t standard = 0;
  std::int32_t daylight = 0;
  UErrorCode status = U_ZERO_ERROR;
  rules_->zone->getOffsetFromLocal(static_cast<UDate>(time.milliseconds), UCAL_TZ_LOCAL_FORMER,
                                   UCAL_TZ_LOCAL_FORMER, standard, daylight, status);
  return shifted(time, -(standard + daylight));
}

}  // namespace haul
