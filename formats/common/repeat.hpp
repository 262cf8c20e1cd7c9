#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "core/value/value.hpp"

namespace haul {

/// A recurrence rule that is valid by RFC 5545.
class RepeatRule {
 public:
  struct Part {
    std::string name, value;  ///< In upper case.
  };

  static std::optional<RepeatRule> parse(std::string_view body);

  /// FREQ comes first.
  const std::vector<Part>& parts() const { return parts_; }
  /// Empty if the rule has no such part.
  std::string_view operator[](std::string_view name) const;
  /// When it ends. A bare date gives that day's last second, floating.
  std::optional<Time> until() const;

  /// Such as "every 2 weeks on Monday, Friday"; nothing for a rule that has no such short form.
  std::optional<std::string> phrase() const;

 private:
  std::vector<Part> parts_;
};

/// Whether the value of a `repeat` follows the calendar rather than the completion.
bool is_fixed(const Value& repeat);

}  // namespace haul
