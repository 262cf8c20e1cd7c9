#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "core/value/time.hpp"

namespace haul {

/// The rules of a place's clocks. Cheap to copy, and safe to use from several threads.
class TimeZone {
 public:
  /// How the clocks are set from an instant on.
  struct Period {
    Time start;
    std::int32_t offset = 0;  ///< Seconds east of UTC.
    bool is_daylight_saving = false;
  };

  /// `name` is an IANA name in any case, or empty for the system's zone. Throws a Failure of
  /// `usage` for one that is not known.
  explicit TimeZone(std::string_view name);
  /// The zone of a name that stands in a file, which may also be one of Windows.
  static std::optional<TimeZone> find(std::string_view name);

  /// What the system's database calls it. Empty for a bare offset, or if the system does not say.
  const std::string& name() const;
  /// The period that holds the instant `from`, cut to start there, and those that start before
  /// `to`.
  std::vector<Period> periods(Time from, Time to) const;

  /// What the clocks show at an instant, as a floating time. A floating time stays as it is.
  Time to_wall_clock(Time time) const;
  /// When the clocks show a floating time: the first such instant if they show it twice, and by the
  /// earlier offset if they skip it. An instant stays as it is.
  Time to_instant(Time time) const;

 private:
  struct Rules;
  explicit TimeZone(std::shared_ptr<const Rules> rules) : rules_(std::move(rules)) {}

  std::shared_ptr<const Rules> rules_;
};

}  // namespace haul
