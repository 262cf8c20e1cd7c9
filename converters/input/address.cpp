#include "converters/input/address.hpp"

#include "core/finding.hpp"
#include "core/text/ascii.hpp"

namespace haul {

bool is_address(std::string_view name) {
  const std::string start = to_lower(name.substr(0, std::string_view("https://").size()));
  return start.starts_with("http://") || start == "https://";
}

void refuse_password_in(std::string_view name) {
  if (!is_address(name)) return;
  const std::string_view rest = name.substr(name.find("//") + 2);
  const std::string_view authority = rest.substr(0, rest.find('/'));
  const std::size_t colon = authority.find(':');
  const std::size_t at = rest.rfind('@');
  if (at == std::string_view::npos || colon > at || authority.starts_with('[')) return;
  // A password may hold a slash. What follows a host's colon is a port, and so a number.
  const std::size_t host = authority.rfind('@');
  if (host == std::string_view::npos ? parse_integer(authority.substr(colon + 1)).has_value()
                                     : colon > host) {
    return;
  }
  fail_usage("A password is never taken inside an address, where other programs could see it.",
             {"", "user", "name the account, and give the address without it"});
}

}  // namespace haul
