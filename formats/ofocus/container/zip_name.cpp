#include "formats/ofocus/container/zip_name.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "core/text/ascii.hpp"

namespace haul::ofocus {
namespace {

constexpr std::string_view kBaseStamp = "00000000000000";

struct Halves {
  std::string stamp, rest;
};

/// Splits `STAMP=REST.suffix`, after undoing a web server's escapes.
std::optional<Halves> split_name(std::string_view name, std::string_view suffix) {
  if (name.size() < kBaseStamp.size() + 2 + suffix.size() ||
      to_lower(name.substr(name.size() - suffix.size())) != suffix) {
    return std::nullopt;
  }
  const std::string_view stamp = name.substr(0, kBaseStamp.size());
  std::string rest(name.substr(stamp.size(), name.size() - stamp.size() - suffix.size()));
  if (rest.find('%') != std::string::npos) {
    for (const auto& [escape, plain] :
         {std::pair("%3D", "="), {"%3d", "="}, {"%2B", "+"}, {"%2b", "+"}, {"%20", " "}}) {
      rest = replace_all(rest, escape, plain);
    }
  }
  if (!std::all_of(stamp.begin(), stamp.end(), is_digit) || rest[0] != '=') return std::nullopt;
  return Halves{std::string(stamp), rest.substr(1)};
}

std::optional<Time> parse_stamp(std::string_view stamp) {
  const auto number = [&](std::size_t at, std::size_t size) {
    return static_cast<int>(parse_integer(stamp.substr(at, size)).value_or(0));
  };
  const Civil civil{number(0, 4), number(4, 2), number(6, 2), number(8, 2)};
  const std::optional<Time> hour = Time::from_civil(civil);
  if (!hour) return std::nullopt;
  // Minutes and seconds run over, so that a leap second does not cost a transaction.
  return Time::from_seconds(hour->seconds() + std::int64_t{number(10, 2)} * 60 + number(12, 2));
}

}  // namespace

bool precedes(const ZipName& a, const ZipName& b) {
  return a.stamp != b.stamp ? a.stamp < b.stamp : a.str() < b.str();
}

bool is_transaction_id(std::string_view id) {
  return !id.empty() && std::all_of(id.begin(), id.end(), [](char c) {
    return is_letter(c) || is_digit(c) || c == '-' || c == '_' || c == '.';
  });
}

std::optional<ZipName> ZipName::parse(std::string_view name) {
  const std::optional<Halves> halves = split_name(name, ".zip");
  if (!halves) return std::nullopt;
  ZipName result;
  if (halves->stamp != kBaseStamp) {
    result.stamp = parse_stamp(halves->stamp);
    if (!result.stamp) return std::nullopt;
  }
  // Beside a `+`, a space marks a copy ("a+b 2.zip") and stands for nothing.
  const char separator = halves->rest.find('+') != std::string::npos ? '+' : ' ';
  const std::vector<std::string_view> ids = split(halves->rest, separator);
  if (ids.size() < 2 || !std::all_of(ids.begin(), ids.end(), is_transaction_id)) {
    return std::nullopt;
  }
  result.parents.assign(ids.begin(), ids.end() - 1);
  result.own = ids.back();
  return result;
}

std::string ZipName::str() const {
  std::string name(kBaseStamp);
  if (stamp) {
    const Civil at = stamp->civil();
    name = fmt::format("{:04}{:02}{:02}{:02}{:02}{:02}", at.year, at.month, at.day, at.hour,
                       at.minute, at.second);
  }
  name += '=';
  for (const Text& parent : parents) name.append(parent.view()) += '+';
  return name.append(own.view()) += ".zip";
}

std::optional<ClientName> ClientName::parse(std::string_view name) {
  const std::optional<Halves> halves = split_name(name, ".client");
  if (!halves || !is_transaction_id(halves->rest)) return std::nullopt;
  const std::optional<Time> stamp = parse_stamp(halves->stamp);
  if (!stamp) return std::nullopt;
  return ClientName{*stamp, halves->rest};
}

}  // namespace haul::ofocus
