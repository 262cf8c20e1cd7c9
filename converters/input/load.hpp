#pragma once

#include <cstddef>
#include <functional>
#include <string>
#include <string_view>

#include "converters/input/conflicted_copies.hpp"
#include "core/crypto/secret.hpp"
#include "core/format.hpp"

// The way in: arrive, detect, unlock, read, check. `load` is all of it; a caller with several
// inputs opens each first, so that nobody types a password only to hear of a mistyped path.

namespace haul {

/// Gives the passwords to try on the input named, for `attempt` 0, 1, ..., and null when there are
/// no more. A password must stay valid until the next call.
using Passwords = std::function<const Secret*(std::string_view input, std::size_t attempt)>;

struct LoadOptions {
  const Format* format = nullptr;  ///< Null to tell it from the content.
  ReadOptions read;
};

/// An input that has been found and recognised, but not yet read.
struct OpenInput {
  const Format* format = nullptr;
  Input input;
  bool encrypted = false;  ///< As it is stored.
  bool locked = false;     ///< Encrypted, and no password has opened it yet.
  Value encryption;        ///< What is known of the encryption, as an object.
  Findings findings;       ///< Of how it arrived.
  std::vector<ConflictedCopy> copies;
};

/// Finds the database at `path`, which is `-` for standard input. Throws a Failure if there is
/// none, or if it is encrypted in a way that no password could open.
OpenInput open_input(const std::string& path, const LoadOptions& options);

/// Does nothing unless the input is locked. Throws a Failure of `password-required` or
/// `wrong-password`.
void unlock(OpenInput& opened, const Passwords& passwords);

/// What a locked input tells without its password.
Survey survey_locked(const OpenInput& opened);

/// Reads an input that is not locked, and checks its references. Damage is among the findings,
/// with those of its arrival; the survey's details include the encryption's. Throws a Failure for
/// an unknown version or a limit.
Reading read_input(const OpenInput& opened, const ReadOptions& options, Progress& progress);

struct Loaded {
  const Format* format = nullptr;
  bool encrypted = false;
  Reading reading;
};

/// `open_input`, `unlock` and `read_input`. `passwords` may be empty.
Loaded load(const std::string& path, const LoadOptions& options, const Passwords& passwords,
            Progress& progress);

}  // namespace haul
