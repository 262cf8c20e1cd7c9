#pragma once

#include "core/io/memory.hpp"
#include "core/model/database.hpp"
#include "tests/conformance/dice.hpp"

// Random histories with forks, odd text and unknown data. None is damaged.

namespace haul::conformance {

/// As OmniFocus might leave it, in one dialect or in both.
FileMap random_bundle(Dice& dice);
/// As OnePile might leave it.
FileMap random_workspace(Dice& dice);
/// As a script might write it: any field on any kind, and any id.
Database random_database(Dice& dice);

}  // namespace haul::conformance
