#include "formats/ofocus/mapping/interval.hpp"

#include <fmt/format.h>

#include <array>

#include "core/text/ascii.hpp"

namespace haul::ofocus {
namespace {

constexpr std::string_view kUnits = "hdwmy";
constexpr std::string_view kDesignators = "HDWMY";
constexpr std::array<std::string_view, 5> kFrequencies = {"HOURLY", "DAILY", "WEEKLY", "MONTHLY",
                                                          "YEARLY"};

/// Reads a number and then one of `units`.
std::optional<Interval> parse_amount(std::string_view text, std::string_view units) {
  if (text.size() < 2 || !is_digit(text[0])) return std::nullopt;
  const std::optional<std::int64_t> count = parse_integer(text.substr(0, text.size() - 1));
  const std::size_t unit = units.find(text.back());
  if (!count || *count < 1 || unit == std::string_view::npos) return std::nullopt;
  return Interval{.count = *count, .unit = kUnits[unit]};
}

}  // namespace

std::optional<Interval> Interval::parse(std::string_view text) {
  if (!text.starts_with('@') && !text.starts_with('~')) return std::nullopt;
  std::optional<Interval> interval = parse_amount(text.substr(1), kUnits);
  if (interval) interval->is_fixed = text[0] == '@';
  return interval;
}

std::optional<Interval> Interval::parse_duration(std::string_view text) {
  const std::string_view prefix = text.ends_with('H') ? "PT" : "P";
  if (!text.starts_with(prefix)) return std::nullopt;
  return parse_amount(text.substr(prefix.size()), kDesignators);
}

std::string Interval::str() const {
  return fmt::format("{}{}{}", is_fixed ? '@' : '~', count, unit);
}

std::string Interval::duration() const {
  return fmt::format("P{}{}{}", unit == 'h' ? "T" : "", count, kDesignators[kUnits.find(unit)]);
}

std::string Interval::rule() const {
  const std::string frequency = fmt::format("FREQ={}", kFrequencies[kUnits.find(unit)]);
  return count == 1 ? frequency : fmt::format("{};INTERVAL={}", frequency, count);
}

}  // namespace haul::ofocus
