#pragma once

#include <optional>
#include <string>

#include "tests/conformance/dice.hpp"

// The promises of the lossless formats. Each function makes an input and a route from the dice.

namespace haul::conformance {

struct Violation {
  std::string what, expected, actual;
};
using Verdict = std::optional<Violation>;

/// By any route, the model is the same at every stop, and the same bundle comes back.
Verdict bundle_returns(Dice& dice);
/// Likewise for a workspace.
Verdict workspace_returns(Dice& dice);
/// Likewise for a workspace that we made of a bundle, and that another device has edited.
Verdict edited_workspace_returns(Dice& dice);
/// Any database is the same after any route, in either dialect.
Verdict model_survives(Dice& dice);
/// A database from either app, edited or flattened, is the same after any route.
Verdict edits_survive(Dice& dice);

/// Any transactions can be appended to any bundle, again and again while the app edits and compacts
/// it. It is sound after each file, and in the end reads as the grown history.
Verdict bundle_grows(Dice& dice);
/// Likewise for a workspace.
Verdict workspace_grows(Dice& dice);
/// Any history may be written in two parts. A bundle's native records are then the app's own.
Verdict split_history_survives(Dice& dice);

}  // namespace haul::conformance
