#include "formats/csv/cells.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <string>
#include <utility>
#include <vector>

#include "core/text/ascii.hpp"
#include "core/value/json.hpp"

namespace haul::csv {
namespace {

std::optional<double> read_number(std::string_view text) {
  const Value number = parse_number(replace_all(text, ",", "."));
  if (number.is_null()) return std::nullopt;
  return number.is<Number>() ? number.get<Number>()->approximate()
                             : static_cast<double>(number.integer());
}

std::optional<double> minutes_in(std::string_view unit) {
  constexpr std::array<std::pair<std::string_view, double>, 4> kUnits = {
      {{"minutes", 1}, {"mins", 1}, {"hours", 60}, {"hrs", 60}}};
  for (const auto& [name, minutes] : kUnits) {
    if (name.starts_with(unit)) return minutes;
  }
  return std::nullopt;
}

}  // namespace

bool needs_guard(std::string_view text) {
  const std::size_t first = text.find_first_not_of('\'');
  return first != std::string_view::npos &&
         std::string_view("=+-@\t\r\n").find(text[first]) != std::string_view::npos;
}

std::string_view unguarded(std::string_view cell) {
  return cell.starts_with('\'') && needs_guard(cell) ? cell.substr(1) : cell;
}

std::optional<std::int64_t> read_minutes(std::string_view cell) {
  std::string text = to_lower(trim(cell));
  if (const std::vector<std::string_view> clock = split(text, ':'); clock.size() > 1) {
    if (clock.size() > 3 || (clock.size() == 3 && clock[2] != "00")) return std::nullopt;
    text = std::string(clock[0]) + 'h' + std::string(clock[1]);
  }
  double total = 0;
  for (auto at = text.cbegin(); at != text.cend();) {
    const auto unit = std::find_if(at, text.cend(), is_letter);
    const auto end = std::find_if_not(unit, text.cend(), is_letter);
    const std::optional<double> count = read_number(std::string(at, unit));
    const std::optional<double> minutes = minutes_in(std::string(unit, end));
    if (!count || !minutes) return std::nullopt;
    total += *count * *minutes;
    at = end;
  }
  if (!(std::abs(total) < 1e15)) return std::nullopt;
  return std::llround(total);
}

std::optional<bool> read_flag(std::string_view cell) {
  const std::string word = to_lower(trim(cell));
  for (const std::string_view yes : {"true", "yes", "y", "x", "flagged", "wahr", "vrai"}) {
    if (word == yes) return true;
  }
  for (const std::string_view no : {"", "0", "false", "no", "n", "falsch", "faux"}) {
    if (word == no) return false;
  }
  const std::optional<double> number = read_number(word);
  if (number != 0.0 && number != 1.0) return std::nullopt;
  return number == 1.0;
}

}  // namespace haul::csv
