#pragma once

#include <cstdint>

namespace haul::cli {

enum class Exit : std::uint8_t {
  done = 0,
  damage = 1,  ///< Also: `--strict` met a loss; the inputs of `diff` differ.
  usage = 2,
  salvaged = 3,
  bad_input = 4,
  password = 5,
  bad_output = 6,
  internal_error = 70,
};

}  // namespace haul::cli
