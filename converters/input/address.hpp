#pragma once

#include <string_view>

namespace haul {

/// Whether an input's name is an `http` or `https` address rather than a path.
bool is_address(std::string_view name);

/// Throws a Failure of `usage`, which does not quote it, for an address with a password inside.
void refuse_password_in(std::string_view name);

}  // namespace haul
