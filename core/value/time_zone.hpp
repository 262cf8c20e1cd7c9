#pragma once

#include <memory>
#include <string_view>

#include "core/value/time.hpp"

namespace haul {

/// The rules of a place's clocks. Cheap to copy, and safe to use from several threads.
class TimeZone {
 public:
  /// `name` is an IANA name in any case, or empty for the system's zone. Throws a Failure of
  /// `usage` for one that is not known.
  explicit TimeZone(std::string_view name);

  /// What the clocks show at an instant, as a floating time. A floating time stays as it is.
  Time to_wall_clock(Time time) const;
  /// When the clocks show a floating time: the first such instant if they show it twice, and by the
  /// earlier offset if they skip it. An instant stays as it is.
  Time to_instant(Time time) const;

 private:
  struct Rules;
  std::shared_ptr<const Rules> rules_;
};

}  // namespace haul
