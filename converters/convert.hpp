#pragma once

#include "converters/host.hpp"
#include "converters/load.hpp"
#include "converters/output/account.hpp"
#include "converters/output/write.hpp"

namespace haul {

struct ConvertRequest {
  InputRequest inputs;
  Selection selection;
  OutputRequest output;
};

struct Conversion {
  Loaded loaded;
  Account account;
};

/// Writes the selected state of the inputs in another format, whole or not at all. If a strict
/// request meets a loss, the account says that it was refused. Throws a Failure or Damaged.
Conversion convert(const ConvertRequest& request, Host& host);

/// The `would-lose-data` for a strict request that met a conflict.
Finding refusal_of_conflicts();

/// The second half of that, for a caller that has loaded the inputs already.
Account write_loaded(const Loaded& loaded, const OutputRequest& request, Host& host);

}  // namespace haul
