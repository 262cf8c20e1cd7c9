#pragma once

#include "core/format.hpp"
#include "formats/onepile/mapping/mapper.hpp"

namespace haul::onepile {

extern const FormatOption kFieldOption;

/// The keys that the person has assigned to fields. Throws a Failure of `usage`.
FieldKeys assigned_keys(const ReadOptions& options);

}  // namespace haul::onepile
