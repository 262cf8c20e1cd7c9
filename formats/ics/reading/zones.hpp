#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <mutex>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "core/value/time_zone.hpp"
#include "formats/ics/syntax/component.hpp"

namespace haul::ics {

/// What a TZID names: a zone of the system's, or else one that the file defines.
class Zone {
 public:
  explicit Zone(TimeZone known) : known_(std::move(known)) {}
  /// Empty if the VTIMEZONE gives no offset.
  static std::optional<Zone> defined_by(const Component& definition);

  /// Empty unless the system has it.
  std::string_view name() const;
  Time to_instant(Time wall_clock) const;

 private:
  Zone() = default;
  void add_observance(const Component& observance);

  std::optional<TimeZone> known_;
  std::map<Time, std::int32_t> offsets_;  // By the wall clock's time from which each holds.
};

/// The zones of an input, each looked up once. Safe to use from several threads.
class Zones {
 public:
  /// `definitions` are the calendar's VTIMEZONEs. Null for a name that nothing explains.
  const Zone* find(std::string_view id, const std::vector<Block>& definitions);

 private:
  std::mutex mutex_;
  std::map<std::string, std::optional<Zone>, std::less<>> known_;    // By TZID.
  std::map<std::string, std::optional<Zone>, std::less<>> defined_;  // By the definition's text.
};

/// The value of a DTSTART, a DUE or their like.
struct Moment {
  Time written;  ///< In UTC, or by a wall clock.
  bool is_day = false;
  const Zone* zone = nullptr;

  /// An instant, unless it floats.
  Time time() const { return zone != nullptr ? zone->to_instant(written) : written; }
  /// In the same form, when its clock has gone on by so many seconds.
  Moment after(std::int64_t seconds) const;
};

}  // namespace haul::ics
