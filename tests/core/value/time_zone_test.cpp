#include "core/value/time_zone.hpp"

#include <gmock/gmock.h>

#include "tests/support/sandbox.hpp"

namespace haul {
namespace {

std::string clock_in(std::string_view zone, const char* instant = "2025-07-01T05:30:00Z") {
  return TimeZone(zone).to_wall_clock(Time::parse(instant).value()).str().substr(0, 16);
}

TEST(TimeZone, FollowsRulesThatChangedInRecentYears) {
  EXPECT_EQ(clock_in("America/Mexico_City"), "2025-06-30T23:30");
  EXPECT_EQ(clock_in("Asia/Almaty"), "2025-07-01T10:30");
  EXPECT_EQ(clock_in("Europe/Berlin", "2090-07-01T05:30:00Z"), "2090-07-01T07:30");
}

TEST(TimeZone, TakesOtherSpellingsButNoPath) {
  EXPECT_EQ(clock_in("europe/berlin"), "2025-07-01T07:30");
  EXPECT_EQ(clock_in("JST"), "2025-07-01T14:30");
  EXPECT_EQ(clock_in("GMT+05:30"), "2025-07-01T11:00");
  for (const char* name : {"/etc/localtime", "../zoneinfo/UTC", "Europe", "Mars/Olympus"}) {
    EXPECT_EQ(finding_thrown_by([&] { clock_in(name); }).code, Code::usage) << name;
  }
}

TEST(TimeZone, TheSystemsComesFromTz) {
  for (const char* tokyo : {"Asia/Tokyo", ":Asia/Tokyo", "JST-9"}) {
    const Setting zone("TZ", tokyo);
    EXPECT_EQ(clock_in(""), "2025-07-01T14:30") << tokyo;
  }
}

}  // namespace
}  // namespace haul
