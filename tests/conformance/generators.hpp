#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "core/io/memory.hpp"
#include "core/model/database.hpp"
#include "tests/conformance/dice.hpp"

// Random histories with forks, odd text and unknown data. None is damaged.

namespace haul::conformance {

/// As OmniFocus might leave it, in one dialect or in both.
FileMap random_bundle(Dice& dice);
/// The XML inside a transaction's root. Adds the data files that it names.
std::string random_operations(Dice& dice, std::string_view dialect, FileMap& files);
/// The body of a block.
std::string random_changes(Dice& dice, std::int64_t time);
/// As OnePile might leave it.
FileMap random_workspace(Dice& dice);
/// As a script might write it: any field on any kind, and any id.
Database random_database(Dice& dice);

}  // namespace haul::conformance
