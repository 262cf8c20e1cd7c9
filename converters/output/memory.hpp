#pragma once

#include <string>

#include "core/value/value.hpp"

// What this computer keeps of a folder from one sync to the next: see Appendix::memory. Nothing is
// at risk if it is lost.

namespace haul {

/// `$XDG_STATE_HOME/taskhaul`, by default in `~/.local/state`; empty if there is no home.
std::string usual_memory_folder();

/// For the folder at the absolute path `place`. Null if there is none, or if it cannot be read.
Value recall(const std::string& memory_folder, const std::string& place);

/// Throws a Failure of `write-failed`.
void memorise(const std::string& memory_folder, const std::string& place, const Value& memory);

}  // namespace haul
