#include "formats/ofocus/mapping/interval.hpp"

#include <fmt/format.h>

#include <array>

#include "core/text/ascii.hpp"

namespace haul::ofocus {
namespace {

constexpr std::string_view kUnits = "Mhdwmy";
constexpr std::string_view kDesignators = "MHDWMY";
/// How many of the units are parts of a day, which a duration has after a `T`.
constexpr std::size_t kClockUnits = 2;
constexpr std::array<std::string_view, 6> kFrequencies = {"MINUTELY", "HOURLY",  "DAILY",
                                                          "WEEKLY",   "MONTHLY", "YEARLY"};

/// Reads a number and then one of `units`, from the one at `first` on.
std::optional<Interval> parse_amount(std::string_view text, std::string_view units,
                                     std::size_t first = 0) {
  if (text.size() < 2 || !is_digit(text[0])) return std::nullopt;
  const std::optional<std::int64_t> count = parse_integer(text.substr(0, text.size() - 1));
  const std::size_t unit = units.find(text.back(), first);
  if (!count || *count < 1 || unit == std::string_view::npos) return std::nullopt;
  return Interval{.count = *count, .unit = kUnits[unit]};
}

}  // namespace

std::optional<Interval> Interval::parse(std::string_view text) {
  if (!text.starts_with('@') && !text.starts_with('~')) return std::nullopt;
  constexpr std::string_view kStart = "(s)";
  std::string amount(text.substr(1));
  const bool moves_start = text.substr(0, text.size() - 1).ends_with(kStart);
  if (moves_start) amount.erase(amount.size() - 1 - kStart.size(), kStart.size());
  std::optional<Interval> interval = parse_amount(amount, kUnits);
  if (!interval) return std::nullopt;
  interval->is_fixed = text[0] == '@';
  interval->moves_start = moves_start;
  return interval;
}

std::optional<Interval> Interval::parse_duration(std::string_view text) {
  if (text.starts_with("PT"))
    return parse_amount(text.substr(2), kDesignators.substr(0, kClockUnits));
  return text.starts_with('P') ? parse_amount(text.substr(1), kDesignators, kClockUnits)
                               : std::nullopt;
}

std::string Interval::str() const {
  return fmt::format("{}{}{}{}", is_fixed ? '@' : '~', count, moves_start ? "(s)" : "", unit);
}

std::string Interval::duration() const {
  const std::size_t place = kUnits.find(unit);
  return fmt::format("P{}{}{}", place < kClockUnits ? "T" : "", count, kDesignators[place]);
}

std::string Interval::rule() const {
  const std::string frequency = fmt::format("FREQ={}", kFrequencies[kUnits.find(unit)]);
  return count == 1 ? frequency : fmt::format("{};INTERVAL={}", frequency, count);
}

std::string_view Interval::method() const {
  if (is_fixed) return "fixed";
  return moves_start ? "start-after-completion" : "due-after-completion";
}

}  // namespace haul::ofocus
