#pragma once

#include "converters/host.hpp"
#include "converters/input/open_input.hpp"
#include "converters/passes/diff.hpp"

namespace haul {

struct Comparison {
  Database before, after;
  Difference difference;
  bool salvaged = false;
};

/// How the records of the second input differ from those of the first. Throws a Failure or Damaged.
Comparison compare(const InputRequest& request, Host& host);

}  // namespace haul
