#pragma once

#include <cstddef>
#include <cstdint>

#include "converters/host.hpp"
#include "converters/input/open_input.hpp"
#include "converters/output/write.hpp"

namespace haul {

struct RecryptRequest {
  InputRequest input;    ///< Of one origin.
  OutputRequest output;  ///< Without a format, which is the input's.
};

struct Recryption {
  OpenInput input;
  std::size_t files = 0;
  std::uint64_t bytes = 0;  ///< In the clear.
  bool salvaged = false;    ///< Whether damaged files were left out.
};

/// Copies each file of a bundle under its own name, strays and conflicted copies too: encrypted
/// under a new password if the output asks for that, and else decrypted. Throws a Failure or
/// Damaged.
Recryption recrypt(const RecryptRequest& request, Host& host);

}  // namespace haul
