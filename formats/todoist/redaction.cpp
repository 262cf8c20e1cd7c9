#include "formats/todoist/redaction.hpp"

#include "formats/todoist/remainder.hpp"

namespace haul::todoist {

// A person may have added columns to the file, so only Todoist's own keep their names.
const Redaction& redaction() {
  static constexpr std::string_view kWords[] = {
      kRole,      kSection,        kUncompletable, kDates,          kComments,  "file",
      "AUTHOR",   "RESPONSIBLE",   "TIMEZONE",     "IS_COLLAPSED",  "DATE",     "DATE_LANG",
      "DEADLINE", "DEADLINE_LANG", "DURATION",     "DURATION_UNIT", "PRIORITY", "INDENT"};
  static const Redaction instance({.words = kWords});
  return instance;
}

}  // namespace haul::todoist
