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

TEST(TimeZone, IsFoundByANameInAFile) {
  EXPECT_EQ(TimeZone::find("europe/berlin").value().name(), "Europe/Berlin");
  EXPECT_EQ(TimeZone::find("W. Europe Standard Time").value().name(), "Europe/Berlin");
  EXPECT_EQ(TimeZone::find("GMT+05:30").value().name(), "");
  for (const char* name : {"", "My own zone", "file:UTC"})
    EXPECT_FALSE(TimeZone::find(name)) << name;
}

TEST(TimeZone, ListsItsPeriods) {
  std::vector<std::string> periods;
  for (const TimeZone::Period& period : TimeZone("Europe/Berlin")
                                            .periods(Time::parse("2090-01-01T00:00Z").value(),
                                                     Time::parse("2091-01-01T00:00Z").value())) {
    periods.push_back(period.start.str().substr(5, 11) + " " + std::to_string(period.offset));
  }
  EXPECT_THAT(periods,
              testing::ElementsAre("01-01T00:00 3600", "03-26T01:00 7200", "10-29T01:00 3600"));
}

TEST(TimeZone, TheSystemsComesFromTz) {
  for (const char* tokyo : {"Asia/Tokyo", ":Asia/Tokyo", "JST-9"}) {
    const Setting zone("TZ", tokyo);
    EXPECT_EQ(clock_in(""), "2025-07-01T14:30") << tokyo;
  }
}

}  // namespace
}  // namespace haul
