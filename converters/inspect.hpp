#pragma once

#include <map>
#include <optional>

#include "converters/host.hpp"
#include "converters/input/open_input.hpp"

namespace haul {

struct InspectRequest {
  InputRequest input;  ///< Of one origin.
  /// If the host has no password for an encrypted input, tell what can be told without it.
  bool even_if_locked = false;
  bool redact = false;  ///< Leave the names of devices, instances and files out of the survey.
};

/// What an input is and holds. Of one that stayed locked, only the survey is known.
struct Inspection {
  OpenInput input;
  Survey survey;
  Database database;  ///< Without remainders.
  KindCounts counts;
  std::optional<Time> history_starts;
  bool damaged = false;
};

/// Reads and checks all of an input. Damage does not stop it. Throws a Failure.
Inspection inspect(InspectRequest request, Host& host);

/// Figures that take another pass over the records.
struct Measures {
  struct States {
    std::size_t open = 0, done = 0, dropped = 0;
  };

  std::map<Kind, States> states;  ///< Of tasks and projects, by their own state or an ancestor's.
  std::uint64_t attachment_bytes = 0;
  std::optional<Time> history_ends;
};

Measures measure(const Database& database);

/// The finding for a report that is meant to be shared: its own words may quote a title or a note.
Finding without_quotes(const Finding& finding);

}  // namespace haul
