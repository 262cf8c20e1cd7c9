#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "core/format.hpp"
#include "formats/ics/reading/todo_lines.hpp"

namespace haul::ics {

/// Whether the input is a file that begins a calendar.
bool is_calendar(const Input& input);
/// Whether the input is a folder of calendars, or of such folders.
bool is_vdir(const Input& input);

struct Calendar {
  Surroundings surroundings;
  std::string name;                  ///< Empty if it has none.
  std::vector<Property> properties;  ///< Those that no calendar needs, such as its colour.
  std::vector<Block> todos;
  std::size_t others = 0;  ///< How many events and journal entries it has.
};

/// One file of the input. Its calendars are views of its text, so it stays where it is.
struct SourceFile {
  std::string_view path;
  std::string text;
  std::vector<Calendar> calendars;  ///< None in a file that holds a list's name or colour.
  Findings findings;
};

/// The input's one file, or all that belong to the vdir. Adds a finding for each of the others.
std::vector<SourceFile> read_files(const Input& input, const ReadOptions& options, Zones& zones,
                                   Findings& findings);

}  // namespace haul::ics
