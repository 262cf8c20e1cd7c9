#pragma once

#include "cli/context.hpp"

// What `decrypt` and `encrypt` have in common.

namespace haul::cli {

Exit run_recrypt(Context& context, bool encrypt);

}  // namespace haul::cli
