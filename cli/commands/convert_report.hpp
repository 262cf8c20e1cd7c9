#pragma once

#include <vector>

#include "cli/context.hpp"
#include "converters/input/load.hpp"
#include "converters/output/write.hpp"
#include "converters/passes/select.hpp"

namespace haul::cli {

struct Conversion {
  const std::vector<OpenInput>& inputs;
  const Selected& selected;
  const Target& target;
  const Account& account;
  bool salvaged;
};

/// Fills in the report, and closes with a summary for a person.
void report_conversion(Context& context, const Conversion& conversion);

}  // namespace haul::cli
