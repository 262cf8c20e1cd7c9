#pragma once

#include "core/value/value.hpp"

namespace haul::taskwarrior {

/// A task as `task export` would print it, from TaskChampion's object of texts.
Value exported_form(const Text& uuid, const Value& stored);

}  // namespace haul::taskwarrior
